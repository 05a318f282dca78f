"""What an EconSML file declares in its first section, and the series name of each stored vector.

The first country is the home country, whose series have plain names. Another's begin with its code:

    UST_10y, GB.Gilt_10y    a curve's par yield          US, GB.FTSE    an equity's wealth
    UST_spot_10y, UST_b0    NSInterp and Nelson-Siegel   FX_GBP         an exchange rate
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.curves import LABELS, maturity_label
from esg_xl.treasury.yield_curve import LONGEST, stored_months


class Slot(NamedTuple):
    """Where in a Scenario element a series is stored."""

    tag: str
    country: str
    name: str
    value: str = ""


@dataclass
class Layout:
    creation: dict[str, str] = field(default_factory=dict)
    countries: dict[str, str] = field(default_factory=dict)
    """Each country's currency."""
    exchange_rates: list[str] = field(default_factory=list)
    rates: list[list[str]] = field(default_factory=list)
    equities: list[list[str]] = field(default_factory=list)
    """Both as [country, name]."""
    curves: list[dict[str, Any]] = field(default_factory=list)
    """Each with country, name, factory and the names of its values."""

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    def series_name(self, country: str, name: str) -> str:
        return name if country == next(iter(self.countries)) else f"{country}.{name}"

    def slots(self) -> Iterator[tuple[str, Slot]]:
        """Each stored series, in the order of the file."""
        for currency in self.exchange_rates:
            yield f"FX_{currency}", Slot("ExchRate", "", currency)
        for country in self.countries:
            for curve in self.curves:
                if curve["country"] == country:
                    for value, series in self.stored_series(curve).items():
                        yield series, Slot("Curve", country, curve["name"], value)
            for tag, declared in (("Equity", self.equities), ("Rate", self.rates)):
                for name in (name for home, name in declared if home == country):
                    yield self.series_name(country, name), Slot(tag, country, name)

    def stored_series(self, curve: Mapping[str, Any]) -> dict[str, str]:
        stem, values = self.series_name(curve["country"], curve["name"]), curve["values"]
        labels = list(map(maturity_label, stored_months(curve["factory"], values))) or values
        kind = "spot_" if curve["factory"] == "NSInterp" else ""
        return {v: f"{stem}_{kind}{label}" for v, label in zip(values, labels, strict=True)}

    def derived_series(self, curve: Mapping[str, Any]) -> dict[str, int]:
        """The ten par yields that the curve implies and does not store, with their places."""
        stem = self.series_name(curve["country"], curve["name"])
        stored = self.stored_series(curve).values()
        names = (f"{stem}_{label}" for label in LABELS)
        return {name: point for point, name in enumerate(names) if name not in stored}


def layout_for(info: SetInfo) -> Layout:
    """A place for each series: the one it was read from if there is one, else by its name."""
    carried: Any = info.attributes.econsml_header
    known = Layout(**carried) if carried else Layout(countries={"US": "USD"})
    layout = Layout(dict(known.creation), dict(known.countries))
    left = dict.fromkeys(info.names)
    for curve in known.curves:
        stored = known.stored_series(curve).values()
        if left.keys() >= set(stored):
            layout.curves.append(curve)
            for name in (*stored, *known.derived_series(curve)):
                left.pop(name, None)
    slots = dict(known.slots())
    points: dict[tuple[str, str], list[str]] = {}
    for series in left:
        slot = slots.get(series)
        if slot is None or slot.tag == "Curve":
            slot = _slot_by_name(series, next(iter(layout.countries)), series in info.funds)
        if slot.tag == "ExchRate":
            layout.exchange_rates.append(slot.name)
            continue
        layout.countries.setdefault(slot.country, "")
        if slot.tag == "Curve":
            points.setdefault((slot.country, slot.name), []).append(slot.value)
        else:
            declared = layout.equities if slot.tag == "Equity" else layout.rates
            declared.append([slot.country, slot.name])
    layout.curves += [
        {"country": country, "name": name, "factory": "LinearInterp", "values": values}
        for (country, name), values in points.items()
    ]
    return layout


def _slot_by_name(series: str, home: str, is_fund: bool) -> Slot:
    if re.fullmatch(r"FX_[A-Z]{3}", series):
        return Slot("ExchRate", "", series[3:])
    abroad = re.fullmatch(r"([A-Z]{2})\.(.+)", series)
    country, name = abroad.groups() if abroad and abroad[1] != home else (home, series)
    # Only UST series are known to be par yields; the other model's yields are continuous.
    if point := re.fullmatch(r"UST_(\d+)([my])", name):
        months = int(point[1]) * (12 if point[2] == "y" else 1)
        if months <= LONGEST and name == f"UST_{maturity_label(months)}":
            return Slot("Curve", country, "UST", f"d{months:03d}")
    return Slot("Equity" if is_fund else "Rate", country, name)
