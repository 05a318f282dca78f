"""Work out the months of a set from its tables, where no manifest lists them.

A table may leave unsaid how long its time step is, and whether its first time is month 0. The other
tables, the figures or the user must then show it.
"""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median_high

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS, STEP_NAMES, STEPS
from esg_xl.core.notices import note, warning
from esg_xl.files.formats.reader import as_range_if_even
from esg_xl.files.imports.scenarios.one_series import ColumnPerScenario
from esg_xl.files.imports.scenarios.table_reader import AssumedStep, TableReader
from esg_xl.scenarios.series import SeriesKind, kind_by_name

UNKNOWN_STEP = "unknown-step"
"""The code of the error that asks the user for the time step."""

_ASK_FOR_THE_STEP = f"State the time step with --set-step: {', '.join(STEPS)}."
_FEWEST_TIMES_TO_DOUBT_THE_USER = 6


def find_months(
    tables: Sequence[TableReader], stated_step: str | None, are_growth_factors: bool, place: str
) -> Sequence[int]:
    """Return the months of a set's tables. `stated_step` is the user's, such as "annual"."""
    leader = _table_that_says_most(tables)
    step = leader.times.unit
    if step is None and stated_step is None:
        assumed = _assumed_step(tables, leader, place)
        step = assumed.months
        text = f"The time step is assumed to be {STEP_NAMES[step]}, because {assumed.reason}."
        leader.notify(warning("step-assumed", text))
    elif step is None:
        assert stated_step is not None
        step = STEPS[stated_step]
        if not are_growth_factors:
            _doubt_stated_step(tables, leader, step)

    months = leader.times.months(step)
    if leader.times.is_from_title and stated_step is None and len(months) > 1:
        text = (
            f"The time step of {leader.name} is taken from its title, so the first time after "
            f"the start is month {months[1]}."
        )
        leader.notify(note("step-from-title", text))
    _check_same_times(tables, leader, step)

    if leader.times.is_relative and _lacks_month_0(tables, months):
        months = _one_step_later(tables, months, step)
    if months[-1] > 12 * MOST_YEARS:
        raise InputError(
            place,
            f"its {len(months)} times would run past {MOST_YEARS} years. Check the time step.",
            code="too-many-times",
        )
    return as_range_if_even(months)


def table_with_uneven_start(tables: Sequence[TableReader]) -> TableReader | None:
    """Return a table whose scenarios do not all start alike, as they would at month 0."""
    for table in tables:
        for name, values in table.sample.items():
            if np.ptp(values[:, 0]) > 0:
                return table
            # With one scenario there is nothing to compare, but a fund should start at exactly 1.
            is_lone_fund = len(values) == 1 and kind_by_name(name) is SeriesKind.WEALTH
            if is_lone_fund and 0 < abs(values[0, 0] - 1) < 0.5:
                return table
    return None


def _table_that_says_most(tables: Sequence[TableReader]) -> TableReader:
    """Return the table whose times the others must match."""
    candidates = [table for table in tables if table.times.unit]
    if not candidates:
        # The tables outvote one that is cut off, so that the error names the right one.
        usual_count = median_high(len(table.times.counts) for table in tables)
        candidates = [table for table in tables if len(table.times.counts) == usual_count]
    return min(candidates, key=lambda table: table.times.is_relative)


def _check_same_times(tables: Sequence[TableReader], leader: TableReader, step: int) -> None:
    expected = replace(leader.times, unit=leader.times.unit or step)
    for table in tables:
        lists_its_times = table.times.unit is not None or not table.times.is_relative
        times = replace(table.times, unit=table.times.unit or step)
        if lists_its_times and not expected.agree(times):
            raise InputError(
                table.place,
                f"does not have the same times as {leader.name}. Check that both belong to one "
                "set, and that both are complete.",
                code="other-times",
            )


def _assumed_step(tables: Sequence[TableReader], leader: TableReader, place: str) -> AssumedStep:
    """Return the step that the tables show. If nothing shows one, ask the user for it."""
    if leader.likely_step is not None:
        return leader.likely_step
    counts = leader.times.counts
    if uneven := table_with_uneven_start(tables):
        raise InputError(
            uneven.place,
            "the scenarios have different first values. Month 0 may be missing from the "
            f"{len(counts)} times, or the rows and columns may be swapped.",
            code=UNKNOWN_STEP,
            advice=_ASK_FOR_THE_STEP,
        )

    steps = len(counts) - 1
    has_every_step = steps > 0 and counts[-1] == steps
    if has_every_step:
        making_whole_years = [
            step
            for step in STEPS.values()
            if steps * step % 12 == 0 and steps * step <= 12 * MOST_YEARS
        ]
        by_money = _step_shown_by_money(tables)
        if by_money is not None and by_money in making_whole_years:
            return AssumedStep(by_money, "with that step, MONEY earns about the 3-month rate")
        # 120 times are more likely months 1 to 120 than years 0 to 119.
        if by_money is None and len(making_whole_years) == 1 and len(counts) % 12 != 0:
            reason = f"no other step gives a whole number of years, up to {MOST_YEARS}"
            return AssumedStep(making_whole_years[0], reason)

    direction = ", which run down its rows," if isinstance(leader, ColumnPerScenario) else ""
    raise InputError(
        place,
        f"does not show how far apart its {len(counts)} times{direction} are.",
        code=UNKNOWN_STEP,
        advice=_ASK_FOR_THE_STEP,
    )


def _doubt_stated_step(tables: Sequence[TableReader], leader: TableReader, step: int) -> None:
    """Warn if the money market fund grows far too fast or too slowly for the user's step."""
    if len(leader.times.counts) < _FEWEST_TIMES_TO_DOUBT_THE_USER:
        return
    by_money = _step_shown_by_money(tables)
    if by_money is not None and not 1 / 2 <= by_money / step <= 2:
        text = (
            f"The time step is given as {STEP_NAMES[step]}, but the MONEY fund grows as if the "
            f"step were {STEP_NAMES[by_money]}. Check the time step."
        )
        leader.notify(warning("step-doubted", text))


def _step_shown_by_money(tables: Sequence[TableReader]) -> int | None:
    """Return the step at which the money market fund would earn about the 3-month rate."""
    sample = {name: values for table in tables for name, values in table.sample.items()}
    if "MONEY" not in sample or "UST_3m" not in sample:
        return None
    wealth = sample["MONEY"]
    rate = sample["UST_3m"].mean()
    steps = wealth.shape[1] - 1
    # At lower rates, the fund's own costs and noise hide its growth.
    if not 0.015 < rate < 0.3 or steps == 0 or not (wealth > 0).all():
        return None
    growth_per_step = np.log(wealth[:, -1] / wealth[:, 0]).mean() / steps
    months_per_step = growth_per_step / (rate / 12)
    for step in STEPS.values():
        if 0.65 < months_per_step / step < 1.25:
            return step
    return None


def _lacks_month_0(tables: Sequence[TableReader], months: Sequence[int]) -> bool:
    """Return whether the scenarios start unevenly, and make whole years only one step later."""
    uneven = table_with_uneven_start(tables)
    if uneven is None:
        return False
    step = months[1] if len(months) > 1 else 1
    # Any count of annual steps makes whole years, but projections run for multiples of 5 years.
    round_horizon = 60 if step == 12 else 12
    if months[-1] % round_horizon == 0:
        return False
    if (months[-1] + step) % round_horizon == 0:
        return True
    if step == 12:
        return False
    raise InputError(
        uneven.place,
        f"the scenarios have different first values, and the {len(months)} times do not make a "
        "whole number of years. So it is unclear which way time runs, and when it starts. Head "
        "the columns with their months, or add a column headed Month.",
        code="unclear-direction",
    )


def _one_step_later(tables: Sequence[TableReader], months: Sequence[int], step: int) -> list[int]:
    """Return the months moved on by one step, and move each table's start date back to match."""
    shift = months[1] if len(months) > 1 else step
    for table in tables:
        if table.times.start is not None:
            table.times = replace(table.times, start=table.times.start + (-shift))
    return [month + shift for month in months]
