"""What the figures show where their tables are silent: the time step, month 0, growth factors."""

import re
from collections.abc import Sequence

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS, STEPS
from esg_xl.files.imports.scenarios.naming import known_series
from esg_xl.files.imports.scenarios.one_series import ColumnPerScenario, OneSeries
from esg_xl.files.imports.scenarios.table_reader import TableReader
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.series import WEALTH_SERIES

_STATE_IT = f"State the time step with --set-step: {', '.join(STEPS)}."


def _first(parts: Sequence[TableReader]) -> dict[str, Floats]:
    return {name: values for part in parts for name, values in part.first.items()}


def uneven_start(parts: Sequence[TableReader]) -> TableReader | None:
    """A table whose scenarios do not all start alike, as those of one run do at month 0."""
    for part in parts:
        for name, values in part.first.items():
            near_1 = name in WEALTH_SERIES and len(values) == 1 and 0 < abs(values[0, 0] - 1) < 0.5
            if np.ptp(values[:, 0]) > 0 or near_1:
                return part
    return None


def shown_step(parts: Sequence[TableReader], model: TableReader, place: str) -> tuple[int, str]:
    """The months between times, and what shows it. If nothing does, the user must say."""
    if model.likely_step:
        return model.likely_step
    counts = model.times.counts
    steps = len(counts) - 1
    if uneven := uneven_start(parts):
        raise InputError(
            uneven.place,
            f"its scenarios do not start alike, so month 0 may be missing from its {steps + 1} "
            f"times, or time may run the other way. {_STATE_IT}",
        )
    possible = [n for n in STEPS.values() if steps * n % 12 == 0 and steps * n <= 12 * MOST_YEARS]
    if counts[-1] == steps > 0:
        if (step := money_step(parts)) in possible and step:
            return step, "that is how fast MONEY grows at the 3-month rate"
        # 120 times are more likely months 1 to 120 than years 0 to 119.
        if len(possible) == 1 and not step and len(counts) % 12:
            return possible[0], f"no other step makes whole years, up to {MOST_YEARS}, of its times"
    way = ", which run down its rows," if isinstance(model, ColumnPerScenario) else ""
    raise InputError(
        place, f"nothing shows how far apart its {steps + 1} times{way} are. {_STATE_IT}"
    )


def money_step(parts: Sequence[TableReader]) -> int | None:
    first = _first(parts)
    if "MONEY" not in first or "UST_3m" not in first:
        return None
    wealth, rate = first["MONEY"], first["UST_3m"].mean()
    if not (0.015 < rate < 0.3 and (wealth > 0).all() and wealth.shape[1] > 1):
        return None
    growth = np.log(wealth[:, -1] / wealth[:, 0]).mean() / (wealth.shape[1] - 1)
    return next(
        (step for step in STEPS.values() if 0.65 < growth / (rate / 12) / step < 1.25), None
    )


def lacks_month_0(uneven: TableReader, months: Sequence[int]) -> bool:
    """Whether these months, counted from the first time, make whole years only one step later."""
    step = months[1] if months[1:] else 1
    horizons = months[-1], months[-1] + step
    # Every count of years is whole, but projections run for round numbers of them.
    with_0, without = (months % (60 if step == 12 else 12) == 0 for months in horizons)
    if not (with_0 or without or step == 12):
        raise InputError(
            uneven.place,
            f"its scenarios do not start alike, and its {len(months)} times make no whole "
            "years, so it is unclear which way time runs and from when. Head the columns with "
            "their months, or add a column headed Month.",
        )
    return without and not with_0


def doubts(parts: Sequence[TableReader], months: Sequence[int]) -> list[str]:
    found = []
    if months[0]:
        alike = " Its scenarios are all alike there; if that is the start, number it 0."
        found.append(
            f"The set has no month 0: its first time is read as month {months[0]}."
            + ("" if uneven_start(parts) else alike)
        )
    elif uneven := uneven_start([part for part in parts if not part.lacks_its_1]):
        found.append(
            f"The scenarios of {uneven.name} do not start alike, yet their first values are read "
            "as month 0. If the starting values are left out, every time is one step too early."
        )
    elif months[-1] % 12 and all(not part.times.unit for part in parts):
        found.append(
            f"The set ends at month {months[-1]}, in mid-year. Check that it begins at month 0, "
            "and that no label is read as a value."
        )
    found += filter(None, map(_title_doubt, parts))
    funds = [(part, name) for part in parts for name in part.first if name in WEALTH_SERIES]
    for part, name in funds:
        start = part.first[name][:, 0]
        if abs(start[0] - 1) > (0 if np.ptp(start) == 0 and len(start) > 1 else 0.5):
            found.append(
                f"{part.name} is taken for the fund {name}, but its wealth starts at {start[0]:g}, "
                "not at 1. If it holds rates, returns or an index, rename it or make it wealth."
            )
    return found + (_growth_doubts(*funds[0]) if funds else [])


def _title_doubt(part: TableReader) -> str | None:
    pattern = r"(\d+ (?:month|year|yr))s? (?:us )?(?:treasury|ust|cmt|yield|rate)"
    titled = {
        known_series(f"UST {term}")
        for c in part.table.shape.said
        for term in re.findall(pattern, c)
    }
    if len(titled) != 1 or not isinstance(part, OneSeries) or part.names[0] in titled:
        return None
    if not known_series(part.names[0]):
        return None
    return f"{part.name} is read as {part.names[0]} by its name, but its title says {titled.pop()}."


def _growth_doubts(part: TableReader, name: str) -> list[str]:
    """Wealth drifts away from 1 as time passes; a month's growth factor stays beside it."""
    values = part.first[name]
    if values.shape[1] <= 12 or not isinstance(part, OneSeries):
        return []
    distance = np.abs(values - 1)
    stays_near = 0 < distance[:, -6:].mean() < 2 * np.abs(np.diff(values[:, :7])).mean()
    if stays_near and not part.growth_factors:
        return [
            f"{part.name} looks like monthly growth factors, as in the sets of 2005, not "
            "cumulative wealth. If so, add --growth-factors."
        ]
    if part.growth_factors and not stays_near and np.median(distance[:, -1]) > 0.15:
        return [f"{part.name} looks like cumulative wealth. If so, leave out --growth-factors."]
    return []
