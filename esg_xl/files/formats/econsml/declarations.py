"""What an EconSML file declares in its first section, and the series name of each stored value.

The first country is the home country, whose series have plain names. The series of any other
country begin with its code:

    UST_10y, GB.Gilt_10y    a curve's par yield          US, GB.FTSE    an equity's wealth
    UST_spot_10y, UST_b0    NSInterp and Nelson-Siegel   FX_GBP         an exchange rate
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json, JsonObject, StoredJson
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.curves import LABELS, maturity_label
from esg_xl.treasury.yield_curve import LONGEST, stored_months

HOME_COUNTRY = "US"
HOME_CURRENCY = "USD"
TREASURY_CURVE = "UST"
DEFAULT_FACTORY = "LinearInterp"

# The elements of a scenario that hold values.
EXCHANGE_RATE_TAG = "ExchRate"
CURVE_TAG = "Curve"
EQUITY_TAG = "Equity"
RATE_TAG = "Rate"

_EXCHANGE_RATE_SERIES = re.compile(r"FX_(?P<currency>[A-Z]{3})")
_SERIES_OF_A_COUNTRY = re.compile(r"(?P<country>[A-Z]{2})\.(?P<name>.+)")
_TREASURY_SERIES = re.compile(r"UST_(?P<count>\d+)(?P<unit>[my])")


class Slot(NamedTuple):
    """Where in a Scenario element a series is stored."""

    tag: str
    country: str
    name: str
    value_name: str = ""
    """Which of a curve's values it is, such as d012 or b0."""


class DeclaredSeries(NamedTuple):
    """An equity, or a rate that is not on a curve."""

    country: str
    name: str


@dataclass(frozen=True)
class DeclaredCurve:
    """A yield curve, and how it is stored."""

    country: str
    name: str
    factory: str
    value_names: tuple[str, ...]
    """Such as d003 and d012 for the rates at 3 and 12 months, or b0, b1, b2 and k."""


@dataclass
class Declarations:
    """The first section of an EconSML file."""

    creation: dict[str, str] = field(default_factory=dict)
    """Who made the file, with what and when, by the tags of esg-xl's layout."""
    countries: dict[str, str] = field(default_factory=dict)
    """Each country's currency."""
    exchange_rates: list[str] = field(default_factory=list)
    """The currencies that have an exchange rate."""
    rates: list[DeclaredSeries] = field(default_factory=list)
    equities: list[DeclaredSeries] = field(default_factory=list)
    curves: list[DeclaredCurve] = field(default_factory=list)

    @property
    def home_country(self) -> str:
        return next(iter(self.countries))

    def series_name(self, country: str, name: str) -> str:
        """Return the name that a country's equity, rate or curve has in a set."""
        return name if country == self.home_country else f"{country}.{name}"

    def slots(self) -> Iterator[tuple[str, Slot]]:
        """Yield the name and the slot of each stored series, in the order of the file."""
        for currency in self.exchange_rates:
            yield f"FX_{currency}", Slot(EXCHANGE_RATE_TAG, "", currency)
        for country in self.countries:
            for curve in self.curves:
                if curve.country == country:
                    for value_name, series in self.stored_series(curve).items():
                        yield series, Slot(CURVE_TAG, country, curve.name, value_name)
            for tag, declared in ((EQUITY_TAG, self.equities), (RATE_TAG, self.rates)):
                for its_country, name in declared:
                    if its_country == country:
                        yield self.series_name(country, name), Slot(tag, country, name)

    def stored_names(self) -> tuple[str, ...]:
        """Return the name of each stored series, in the order of the file."""
        return tuple(name for name, _ in self.slots())

    def stored_series(self, curve: DeclaredCurve) -> dict[str, str]:
        """Return the series name of each value that a curve stores, by the value's name."""
        prefix = self.series_name(curve.country, curve.name)
        if curve.factory == "NSInterp":
            prefix += "_spot"
        maturities = stored_months(curve.factory, curve.value_names)
        labels: Sequence[str] = curve.value_names
        if maturities:
            labels = [maturity_label(months) for months in maturities]
        return {
            value_name: f"{prefix}_{label}"
            for value_name, label in zip(curve.value_names, labels, strict=True)
        }

    def derived_series(self, curve: DeclaredCurve) -> dict[str, int]:
        """Return the par yields that a curve implies and does not store.

        The keys are series names, and each value is that yield's position among the ten points.
        """
        prefix = self.series_name(curve.country, curve.name)
        stored = self.stored_series(curve).values()
        names = [f"{prefix}_{label}" for label in LABELS]
        return {name: point for point, name in enumerate(names) if name not in stored}

    def to_json(self) -> JsonObject:
        """Return the declarations as a manifest stores them."""
        curves: list[Json] = [
            {
                "country": curve.country,
                "name": curve.name,
                "factory": curve.factory,
                "values": list(curve.value_names),
            }
            for curve in self.curves
        ]
        return {
            "creation": dict(self.creation),
            "countries": dict(self.countries),
            "exchange_rates": list(self.exchange_rates),
            "rates": [list(rate) for rate in self.rates],
            "equities": [list(equity) for equity in self.equities],
            "curves": curves,
        }

    @classmethod
    def from_json(cls, stored: StoredJson) -> "Declarations":
        """Read what `to_json` wrote."""
        curves = [
            DeclaredCurve(
                country=curve.get("country", str),
                name=curve.get("name", str),
                factory=curve.get("factory", str),
                value_names=tuple(curve.list_of("values", str)),
            )
            for curve in map(StoredJson, stored.items("curves"))
        ]
        return cls(
            creation=_stored_texts(stored.section("creation")),
            countries=_stored_texts(stored.section("countries")),
            exchange_rates=stored.list_of("exchange_rates", str),
            rates=[_stored_series(pair) for pair in stored.items("rates")],
            equities=[_stored_series(pair) for pair in stored.items("equities")],
            curves=curves,
        )


def _stored_texts(section: StoredJson) -> dict[str, str]:
    return {key: section.get(key, str) for key in section.entries}


def _stored_series(pair: Json) -> DeclaredSeries:
    match pair:
        case [str(country), str(name)]:
            return DeclaredSeries(country, name)
    raise TypeError(f"{pair!r:.40} stands where a country and a name should be")


def maturity_value_name(months: int) -> str:
    """Return the name of a curve's value at a maturity, such as d012."""
    return f"d{months:03d}"


def declarations_for(info: SetInfo) -> Declarations:
    """Return declarations that have a slot for every series of a set.

    A set that was read from EconSML keeps the slots that it had. Other series go by their names.
    """
    earlier = _earlier_declarations(info)
    declarations = Declarations(dict(earlier.creation), dict(earlier.countries))

    unplaced = list(info.names)
    for curve in earlier.curves:
        stored = set(earlier.stored_series(curve).values())
        if stored.issubset(unplaced):
            declarations.curves.append(curve)
            placed = stored.union(earlier.derived_series(curve))
            unplaced = [name for name in unplaced if name not in placed]

    earlier_slots = dict(earlier.slots())
    curve_points: dict[tuple[str, str], list[str]] = {}
    for series in unplaced:
        slot = earlier_slots.get(series)
        # A curve's value that is still unplaced belongs to a curve that is no longer whole.
        if slot is None or slot.tag == CURVE_TAG:
            slot = _slot_by_name(series, declarations.home_country, info.is_fund(series))
        if slot.tag == EXCHANGE_RATE_TAG:
            declarations.exchange_rates.append(slot.name)
            continue
        declarations.countries.setdefault(slot.country, "")
        if slot.tag == CURVE_TAG:
            curve_points.setdefault((slot.country, slot.name), []).append(slot.value_name)
        elif slot.tag == EQUITY_TAG:
            declarations.equities.append(DeclaredSeries(slot.country, slot.name))
        else:
            declarations.rates.append(DeclaredSeries(slot.country, slot.name))

    for (country, name), value_names in curve_points.items():
        curve = DeclaredCurve(country, name, DEFAULT_FACTORY, tuple(value_names))
        declarations.curves.append(curve)
    return declarations


def _earlier_declarations(info: SetInfo) -> Declarations:
    """Return what the EconSML file that a set was read from declared, if there was one."""
    stored = info.attributes.econsml_header
    if not stored:
        return Declarations(countries={HOME_COUNTRY: HOME_CURRENCY})
    try:
        return Declarations.from_json(StoredJson(stored))
    except (KeyError, TypeError):
        raise InputError(
            info.read_from or "set",
            "the manifest's record of the EconSML file is damaged. Get a whole copy of the set.",
            code="damaged-manifest",
        ) from None


def _slot_by_name(series: str, home_country: str, is_fund: bool) -> Slot:
    if exchange_rate := _EXCHANGE_RATE_SERIES.fullmatch(series):
        return Slot(EXCHANGE_RATE_TAG, "", exchange_rate["currency"])

    country, name = home_country, series
    prefixed = _SERIES_OF_A_COUNTRY.fullmatch(series)
    if prefixed and prefixed["country"] != home_country:
        country, name = prefixed["country"], prefixed["name"]

    # Only UST series are known to be par yields. The other model's yields are continuous.
    if point := _TREASURY_SERIES.fullmatch(name):
        months = int(point["count"]) * (12 if point["unit"] == "y" else 1)
        # A reader would call UST_12m UST_1y, so such a series stays off the curve.
        keeps_its_name = name == f"{TREASURY_CURVE}_{maturity_label(months)}"
        if months <= LONGEST and keeps_its_name:
            return Slot(CURVE_TAG, country, TREASURY_CURVE, maturity_value_name(months))
    return Slot(EQUITY_TAG if is_fund else RATE_TAG, country, name)
