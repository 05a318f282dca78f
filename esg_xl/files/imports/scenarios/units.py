"""The unit of each series in a table of scenarios: decimals, percent or basis points.

A column's own heading speaks for that column alone, and a title speaks for the others. A unit is
believed only if the figures bear it out, since a cell that shows 4.79% holds 0.0479.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, warning
from esg_xl.files.cells.units import Unit, is_too_large_for
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.series import SeriesKind, is_treasury, kind_by_name


@dataclass(frozen=True)
class StatedUnits:
    """What a table says of its units."""

    in_title: Unit | None = None
    in_headings: Mapping[str, Unit] = field(default_factory=dict)
    """By series, for those whose own heading names a unit."""
    with_percent_signs: frozenset[str] = frozenset()
    """The series whose cells end in %. They are parsed as decimals."""


@dataclass
class SeriesUnits:
    """The units that a table's series are read in."""

    units: dict[str, Unit] = field(default_factory=dict)
    """By series. One that is not here is read as it stands."""
    rates: list[str] = field(default_factory=list)
    """The series that only their unit shows to be rates."""
    notices: list[Notice] = field(default_factory=list)

    def of(self, name: str) -> Unit:
        """Return the unit of a series."""
        return self.units.get(name, Unit.DECIMAL)

    def in_decimals(self, name: str, values: Floats) -> Floats:
        """Return a series' figures as decimals."""
        unit = self.of(name)
        if unit is Unit.DECIMAL:
            return values
        # Rounded, so that 4.79 gives the same float as 0.0479.
        decimals: Floats = np.round(values / unit.value, 14)
        return decimals


def starts_at_1(values: Floats) -> bool:
    """Return whether every scenario starts at exactly 1, as a fund's wealth does."""
    return bool((values[:, 0] == 1).all())


def find_units(
    sample: Mapping[str, Floats], stated: StatedUnits, table_name: str, place: str
) -> SeriesUnits:
    """Return the unit of each series, from what its table says and from a `sample` of scenarios."""
    result = SeriesUnits()
    in_question = _series_that_may_need_scaling(sample, stated)
    named_units = {}
    for name in in_question:
        if unit := stated.in_headings.get(name, stated.in_title):
            named_units[name] = unit

    for unit in (Unit.PERCENT, Unit.BASIS_POINTS):
        # One column that bears the unit out speaks for the others, since short rates can be tiny.
        names = [name for name in named_units if named_units[name] is unit]
        if any(_bears_out(unit, name, sample[name], stated) for name in names):
            result.units.update(dict.fromkeys(names, unit))
        elif names:
            text = (
                f"{table_name} says that its rates are in {unit.label}, but they are too small "
                "for that. They are read as decimals."
            )
            result.notices.append(warning("unit-not-used", text))
    unheaded = {name: sample[name] for name in in_question if name not in named_units}
    if result.units and unheaded:
        _add_unheaded(result, unheaded, stated, table_name, place)

    for name, values in sample.items():
        has_rate_unit = named_units.get(name) in (Unit.PERCENT, Unit.BASIS_POINTS)
        says_rate = has_rate_unit or name in stated.with_percent_signs
        # Wealth may be written as a percentage too, from 100%.
        is_wealth = starts_at_1(result.in_decimals(name, values))
        if says_rate and not is_wealth and kind_by_name(name) is SeriesKind.OTHER:
            result.rates.append(name)
        if name in result.units and _looks_like_own_fund(name, values, stated):
            text = (
                f"{name} starts at 1 as a fund does, but is read as a rate in "
                f"{result.of(name).label}, as the title of {table_name} says. If it is a fund, "
                "take the unit out of the title."
            )
            result.notices.append(warning("rate-or-fund", text))
    return result


def _series_that_may_need_scaling(sample: Mapping[str, Floats], stated: StatedUnits) -> list[str]:
    """Return the series that are neither funds nor written with percent signs."""
    names = [
        name
        for name in sample
        if kind_by_name(name) is not SeriesKind.WEALTH and name not in stated.with_percent_signs
    ]
    without_own_funds = [n for n in names if not _looks_like_own_fund(n, sample[n], stated)]
    # A title speaks of the rates. It means a series that starts at 1 only if there is no other.
    if stated.in_title is not None and not without_own_funds:
        return names
    return without_own_funds


def _looks_like_own_fund(name: str, values: Floats, stated: StatedUnits) -> bool:
    is_unknown = kind_by_name(name) is SeriesKind.OTHER and name not in stated.in_headings
    return is_unknown and starts_at_1(values)


def _bears_out(unit: Unit, name: str, values: Floats, stated: StatedUnits) -> bool:
    """Return whether some figure is too large to be in the next smaller unit."""
    largest = float(np.abs(values).max())
    # A spread of 25 bp is usual, but a yield of 25 is more likely to be in percent.
    may_be_a_spread = name in stated.in_headings and not is_treasury(name)
    if unit is Unit.BASIS_POINTS and not may_be_a_spread:
        return is_too_large_for(Unit.PERCENT, largest)
    return is_too_large_for(Unit.DECIMAL, largest)


def _add_unheaded(
    result: SeriesUnits,
    unheaded: Mapping[str, Floats],
    stated: StatedUnits,
    table_name: str,
    place: str,
) -> None:
    """Decide the unit of the series that name none, in a table where other columns do."""
    rates = [name for name in unheaded if kind_by_name(name) is SeriesKind.RATE]
    headed_rates = [name for name in result.units if kind_by_name(name) is SeriesKind.RATE]
    units_of_rates = {result.units[name] for name in headed_rates}
    large = []
    if len(units_of_rates) == 1:
        (unit,) = units_of_rates
        large = [name for name in rates if _bears_out(unit, name, unheaded[name], stated)]
        small = [name for name in rates if name not in large]
        if large and small:
            raise InputError(
                place,
                f"the rates seem to be in mixed units. {headed_rates[0]} is headed {unit.label}, "
                f"and {large[0]} looks the same, but {small[0]} could be in decimals. Name the "
                "unit in each heading, like 1y (%) or 1y (decimal).",
                code="mixed-units",
            )
        result.units.update(dict.fromkeys(large, unit))

    as_they_stand = [name for name in unheaded if name not in large]
    if as_they_stand:
        result.notices.append(
            warning(
                "unit-of-some-columns",
                f"Only some headings of {table_name} name a unit. The rates in these columns are "
                f"read as decimals: {', '.join(as_they_stand)}. If they are in percent, add (%) "
                "to their headings.",
            )
        )
