"""Warnings that a set's tables may not hold what they are read as."""

import re
from collections.abc import Sequence

import numpy as np

from esg_xl.core.notices import Notice, warning
from esg_xl.files.imports.scenarios.naming import known_series
from esg_xl.files.imports.scenarios.one_series import OneSeries
from esg_xl.files.imports.scenarios.table_reader import TableReader
from esg_xl.files.imports.scenarios.timing import table_with_uneven_start

_MATURITY_IN_A_TITLE = re.compile(
    r"(\d+ (?:month|year|yr))s? (?:us )?(?:treasury|ust|cmt|yield|rate)"
)


def doubts(tables: Sequence[TableReader], months: Sequence[int]) -> list[Notice]:
    """Return the warnings about a set's start, its series' names and its funds."""
    warnings = [_start_doubt(tables, months), *map(_title_doubt, tables)]
    funds = [(table, name) for table in tables for name in table.sample if table.is_fund(name)]
    warnings += [_wealth_doubt(table, name) for table, name in funds]
    if funds:
        # The first fund speaks for all, since --growth-factors applies to all.
        warnings.append(_growth_factor_doubt(*funds[0]))
    return [notice for notice in warnings if notice is not None]


def _start_doubt(tables: Sequence[TableReader], months: Sequence[int]) -> Notice | None:
    """Warn if the set has no month 0, or if its first time may not be month 0."""
    if months[0] != 0:
        text = f"The set has no month 0. Its first time is read as month {months[0]}."
        if table_with_uneven_start(tables) is None:
            text += (
                " All its scenarios have the same value at that time. If that time is the "
                "start, number it 0."
            )
        return warning("no-month-0", text)
    if uneven := table_with_uneven_start([table for table in tables if not table.lacks_month_0]):
        return warning(
            "uneven-start",
            f"The first values of {uneven.name} are read as month 0, but they differ between "
            "scenarios. If the file leaves out the starting values, every time is read one step "
            "too early.",
        )
    if months[-1] % 12 != 0 and all(table.times.unit is None for table in tables):
        return warning(
            "ends-in-mid-year",
            f"The set ends at month {months[-1]}, in mid-year. Check that it begins at month 0, "
            "and that no label is read as a value.",
        )
    return None


def _title_doubt(table: TableReader) -> Notice | None:
    """Warn if a title names another maturity than the name of the file does."""
    if not isinstance(table, OneSeries) or not known_series(table.series):
        return None
    in_titles = {
        known_series(f"UST {term}")
        for clause in table.table.shape.title_clauses
        for term in _MATURITY_IN_A_TITLE.findall(clause)
    }
    if len(in_titles) != 1 or table.series in in_titles:
        return None
    (titled,) = in_titles
    return warning(
        "title-names-other-series",
        f"{table.name} is read as {table.series} because of its name, but its title says {titled}.",
    )


def _wealth_doubt(table: TableReader, fund: str) -> Notice | None:
    """Warn if a series that has a fund's name does not start at 1."""
    starts = table.sample[fund][:, 0]
    is_month_0 = len(starts) > 1 and np.ptp(starts) == 0
    # After one step, wealth is only near 1.
    allowance = 0 if is_month_0 else 0.5
    if abs(starts[0] - 1) <= allowance:
        return None
    return warning(
        "fund-not-from-1",
        f"{table.name} is read as the fund {fund}, but it starts at {starts[0]:g}, and "
        "cumulative wealth starts at 1. If it holds rates, returns or an index, rename it or "
        "convert it to cumulative wealth.",
    )


def _growth_factor_doubt(table: TableReader, fund: str) -> Notice | None:
    """Warn if wealth looks like growth factors, or growth factors look like wealth.

    Wealth drifts away from 1 as time passes, but a month's growth factor stays beside 1.
    """
    values = table.sample[fund]
    if not isinstance(table, OneSeries) or values.shape[1] <= 12:
        return None
    distance_from_1 = np.abs(values - 1)
    late_distance = distance_from_1[:, -6:].mean()
    early_change = np.abs(np.diff(values[:, :7])).mean()
    stays_near_1 = 0 < late_distance < 2 * early_change

    if stays_near_1 and not table.holds_growth_factors:
        return warning(
            "looks-like-growth-factors",
            f"{table.name} is read as cumulative wealth, but it looks like monthly growth "
            "factors, which the Academy's sets of 2005 hold.",
            advice="If it holds growth factors, add --growth-factors.",
        )
    ends_far_from_1 = not stays_near_1 and np.median(distance_from_1[:, -1]) > 0.15
    if table.holds_growth_factors and ends_far_from_1:
        return warning(
            "looks-like-wealth",
            f"{table.name} is read as growth factors, but it looks like cumulative wealth.",
            advice="If it holds cumulative wealth, leave out --growth-factors.",
        )
    return None
