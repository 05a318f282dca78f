"""Paths that the user fixes for nominal rates, inflation or equity returns, a value a year.

Year y is months 12(y - 1) + 1 to 12y. In a list of rates the last holds for all later years.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.json_types import JsonObject
from esg_xl.core.months import MOST_YEARS
from esg_xl.core.values import (
    UserValue,
    is_percent,
    parse_list,
    parse_rate,
    parse_switch,
    parse_whole,
)
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.elementary import exp, log
from esg_xl.scenarios.new_york import NEW_YORK_SCENARIOS, new_york_curves
from esg_xl.scenarios.series import FSM_TERMS

NEW_YORK = tuple(f"ny{number}" for number in range(1, NEW_YORK_SCENARIOS + 1))
_YEAR_OR_ONWARDS = re.compile(r"(?P<year>\d+)(?P<onwards>\+?)")
_HIGHEST_RETURN = 10
# A bare 5 is far likelier to mean 5% than 500%, so a return of 100% or more needs its percent sign.
_HIGHEST_BARE_RETURN = 0.999999
_LOWEST_RETURN = -0.9999


@dataclass(frozen=True)
class UserScenarios:
    """The paths that the user has fixed. An empty one is left to the model."""

    rate_scenario: str | tuple[float, ...]
    """One of NEW_YORK, or yearly shifts from the implied starting curve."""
    inflation_scenario: tuple[float, ...]
    equity_scenario: dict[str, float]
    """Returns by year, such as "10", or from a year on, such as "20+"."""
    small_stocks_too: bool

    @classmethod
    def parse(cls, typed: Mapping[str, UserValue], years: int) -> "UserScenarios":
        """Check the scenarios that a user or a manifest gives, for a run of this many years."""
        scenarios = cls(
            rate_scenario=_parse_rate_scenario(typed["rate_scenario"]),
            inflation_scenario=_parse_yearly(typed["inflation_scenario"], "inflation_scenario"),
            equity_scenario=_parse_equity_scenario(typed["equity_scenario"], years),
            small_stocks_too=parse_switch(typed["small_stocks_too"], "small_stocks_too"),
        )
        if scenarios.small_stocks_too and not scenarios.equity_scenario:
            problem = "needs an equity scenario. Give one, or turn it off."
            raise InputError("small_stocks_too", problem, code="needs-other-input")
        return scenarios

    def to_json(self) -> JsonObject:
        """Return the scenarios as a manifest stores them."""
        # The returns get percent signs, since `parse` refuses a bare return of 100% or more.
        returns = {
            years: f"{Decimal(repr(annual)).scaleb(2):f}%"
            for years, annual in self.equity_scenario.items()
        }
        return {
            "rate_scenario": self.rate_scenario,
            "inflation_scenario": self.inflation_scenario,
            "equity_scenario": returns,
            "small_stocks_too": self.small_stocks_too,
        }

    def nominal_yields(self, start: Sequence[float], months: int) -> Floats | None:
        """Return the seven yields and the short rate by month, or None if they are not fixed.

        `start` holds the same eight rates at month 0.
        """
        if isinstance(self.rate_scenario, str):
            five_year = start[FSM_TERMS.index("5y")]
            curves = new_york_curves(tuple(start), five_year, months, "parallel", "original")
            # Every month of a year takes the rates of that year's end.
            year_ends = (np.arange(months + 1) + 11) // 12 * 12
            return curves[:, NEW_YORK.index(self.rate_scenario), year_ends]
        if not self.rate_scenario:
            return None
        return np.add.outer(start, _by_month(self.rate_scenario, months, at_start=0))

    def inflation(self, months: int) -> Floats:
        """Return the fixed inflation of each month from month 0, or NaN where it is not fixed."""
        if not self.inflation_scenario:
            return np.full(months + 1, np.nan)
        return _by_month(self.inflation_scenario, months)

    def monthly_returns(self, size: str, months: int) -> Floats:
        """Return large or small stocks' fixed return for each month, or NaN where there is none."""
        yearly = np.full(months // 12, np.nan)
        if size == "large" or self.small_stocks_too:
            for years, annual in self.equity_scenario.items():
                yearly[_year_slice(years)] = exp(log(1 + annual) / 12) - 1
        return _by_month(yearly.tolist(), months)


def _by_month(yearly: Sequence[float], months: int, at_start: float = np.nan) -> Floats:
    """Return a value for each month from month 0. The last year's value continues to the end."""
    years = np.minimum(np.arange(months) // 12, len(yearly) - 1)
    return np.concatenate([[at_start], np.array(yearly)[years]])


def _year_slice(years: str) -> slice:
    """Return the positions, counted from 0, of the years that "10" or "20+" stands for."""
    first = int(years.rstrip("+")) - 1
    if years.endswith("+"):
        return slice(first, None)
    return slice(first, first + 1)


def _parse_rate_scenario(typed: UserValue) -> str | tuple[float, ...]:
    name = typed.strip().lower() if isinstance(typed, str) else ""
    if not name.startswith("ny"):
        return _parse_yearly(typed, "rate_scenario")
    if name not in NEW_YORK:
        problem = f"{shown(typed)} is not one of ny1 to ny7."
        raise InputError("rate_scenario", problem, code="not-a-choice")
    return name


def _parse_yearly(typed: UserValue, field: str) -> tuple[float, ...]:
    rates = [] if typed is None else parse_list(typed)
    if len(rates) > MOST_YEARS or isinstance(typed, Mapping):
        problem = f"must be a list of at most {MOST_YEARS} rates, one a year."
        raise InputError(field, problem, code="not-yearly-rates")
    return tuple(
        parse_rate(rate, f"{field} year {year}", low=-0.3) for year, rate in enumerate(rates, 1)
    )


def _parse_equity_scenario(typed: UserValue, years: int) -> dict[str, float]:
    """Return annual returns by year, from a mapping or from text like 10=-50%,20+=5%."""
    field = "equity_scenario"
    returns: dict[str, float] = {}
    is_taken = np.zeros(years, dtype=bool)
    for typed_year, annual in _years_and_returns(typed):
        match = _YEAR_OR_ONWARDS.fullmatch(str(typed_year).strip())
        if not match:
            problem = f"{shown(typed_year)} is not a year. Write it like 10=-50%,20+=5%."
            raise InputError(field, problem, code="not-a-year")
        place = f"{field} year {match['year']}"
        year = parse_whole(match["year"], place, 1, MOST_YEARS)
        if year > years:
            problem = (
                f"is after the end of the run, which has years 1 to {years}. Project more years, "
                "or choose an earlier year."
            )
            raise InputError(place, problem, code="year-after-run")
        key = f"{year}{match['onwards']}"
        if is_taken[_year_slice(key)].any():
            problem = "overlaps another entry. Give each year once."
            raise InputError(place, problem, code="given-twice")
        is_taken[_year_slice(key)] = True
        highest = _HIGHEST_RETURN if is_percent(annual) else _HIGHEST_BARE_RETURN
        returns[key] = parse_rate(annual, place, _LOWEST_RETURN, highest)
    return returns


def _years_and_returns(typed: UserValue) -> Iterator[tuple[UserValue, UserValue]]:
    if isinstance(typed, Mapping):
        yield from typed.items()
    elif typed is not None:
        for entry in parse_list(typed):
            year, _, annual = str(entry).partition("=")
            yield year, annual
