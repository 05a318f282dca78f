"""Paths that the user fixes for nominal rates, inflation or equity returns, a value a year.

Year y is months 12(y - 1) + 1 to 12y. In a list of rates the last holds for all later years.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.months import MOST_YEARS
from esg_xl.core.values import is_percent, parse_list, parse_rate, parse_switch, parse_whole
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.elementary import exp, log
from esg_xl.scenarios.new_york import NEW_YORK_SCENARIOS, new_york_curves
from esg_xl.scenarios.series import FSM_TERMS

NEW_YORK = tuple(f"ny{number}" for number in range(1, NEW_YORK_SCENARIOS + 1))


@dataclass(frozen=True)
class UserScenarios:
    rate_scenario: str | tuple[float, ...]
    """One of NEW_YORK, or yearly shifts from the implied starting curve."""
    inflation_scenario: tuple[float, ...]
    equity_scenario: dict[str, float]
    """Returns by year, such as "10", or from a year on, such as "20+"."""
    small_stocks_too: bool

    @classmethod
    def parse(cls, typed: Mapping[str, Any], years: int) -> "UserScenarios":
        rates = typed["rate_scenario"]
        named = isinstance(rates, str) and rates.strip().lower().startswith("ny")
        if named and rates.strip().lower() not in NEW_YORK:
            raise InputError("rate_scenario", f"{shown(rates)} is not one of ny1 to ny7.")
        scenarios = cls(
            rates.strip().lower() if named else _yearly(rates, "rate_scenario"),
            _yearly(typed["inflation_scenario"], "inflation_scenario"),
            _equity_returns(typed["equity_scenario"], years),
            parse_switch(typed["small_stocks_too"], "small_stocks_too"),
        )
        if scenarios.small_stocks_too and not scenarios.equity_scenario:
            raise InputError(
                "small_stocks_too", "needs an equity scenario. Give one, or turn it off."
            )
        return scenarios

    def to_json(self) -> dict[str, Any]:
        # With percent signs, since `parse` takes a bare return of 100% or more for a slip.
        returns = {
            key: f"{Decimal(repr(r)).scaleb(2):f}%" for key, r in self.equity_scenario.items()
        }
        return vars(self) | {"equity_scenario": returns}

    def nominal_yields(self, start: Sequence[float], months: int) -> Floats | None:
        """The seven yields and then the short rate, by month, from those at the start."""
        if isinstance(self.rate_scenario, str):
            five_year = start[FSM_TERMS.index("5y")]
            curves = new_york_curves(tuple(start), five_year, months, "parallel", "original")
            year_ends = -(-np.arange(months + 1) // 12) * 12
            return curves[:, NEW_YORK.index(self.rate_scenario), year_ends]
        if not self.rate_scenario:
            return None
        return np.add.outer(start, _by_month(self.rate_scenario, months, at_start=0))

    def inflation(self, months: int) -> Floats:
        return _by_month(self.inflation_scenario or (np.nan,), months)

    def monthly_returns(self, size: str, months: int) -> Floats:
        yearly = np.full(months // 12, np.nan)
        if size == "large" or self.small_stocks_too:
            for key, annual in self.equity_scenario.items():
                yearly[_span(key)] = exp(log(1 + annual) / 12) - 1
        return _by_month(yearly.tolist(), months)


def _by_month(yearly: Sequence[float], months: int, at_start: float = np.nan) -> Floats:
    years = np.minimum(np.arange(months) // 12, len(yearly) - 1)
    return np.concatenate([[at_start], np.array(yearly)[years]])


def _span(key: str) -> slice:
    return slice(int(key.rstrip("+")) - 1, None if key.endswith("+") else int(key))


def _yearly(typed: object, field: str) -> tuple[float, ...]:
    rates = [] if typed is None else parse_list(typed)
    if len(rates) > MOST_YEARS or isinstance(typed, Mapping):
        raise InputError(field, f"must be a list of at most {MOST_YEARS} rates, one a year.")
    return tuple(parse_rate(r, f"{field} year {year}", -0.3) for year, r in enumerate(rates, 1))


def _equity_returns(typed: object, years: int) -> dict[str, float]:
    field = "equity_scenario"
    if isinstance(typed, Mapping):
        pairs = list(typed.items())
    else:
        pairs = [
            str(item).partition("=")[::2] for item in parse_list("" if typed is None else typed)
        ]
    returns: dict[str, float] = {}
    taken = np.zeros(years, dtype=bool)
    for year, annual in pairs:
        found = re.fullmatch(r"(\d+)(\+?)", str(year).strip())
        if not found:
            raise InputError(field, f"{shown(year)} is not a year. Write it like 10=-50%,20+=5%.")
        place = f"{field} year {found[1]}"
        key = f"{parse_whole(found[1], place, 1, MOST_YEARS)}{found[2]}"
        if int(found[1]) > years:
            raise InputError(
                place,
                f"is after the run, of years 1 to {years}. Run longer, or give others.",
            )
        highest = 10 if is_percent(annual) else 0.999999  # A bare 5 is far likelier 5% than 500%.
        if taken[_span(key)].any():
            raise InputError(place, "overlaps another entry. Give each year once.")
        taken[_span(key)] = True
        returns[key] = parse_rate(annual, place, -0.9999, highest)
    return returns
