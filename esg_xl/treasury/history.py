"""Month-end Treasury curves: the built-in ones, or a user's."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, describe_months
from esg_xl.core.notices import Notice, warning
from esg_xl.treasury.curves import LABELS, LONG, Curve

HistoryRow = tuple[float | None, ...]
"""One month's ten rates as decimals, with None where the source has no rate."""

# docs/history.md credits these figures and lists their quirks.
TREASURY_HISTORY = Path(__file__).with_name("ust_month_end.csv")

HISTORY_TAB = "Historical Curves"
HOW_TO_EXTEND = f"Add them with --history FILE, or on the {HISTORY_TAB} tab."
MISSING_HISTORY = "missing-history"
MONTH_NOT_ENDED = "month-not-ended"

# Single precision changes a number by up to 6 parts in 100 million. A change of unit, or printing
# it with eight digits, can each add as much again.
_SINGLE_PRECISION_NOISE = 2e-7


@dataclass(frozen=True)
class History:
    """Month-end curves by month."""

    rows: Mapping[Month, HistoryRow]
    origin: str
    """Where the rows came from, in words, for the manifest."""
    file_notices: tuple[Notice, ...] = ()
    """Warnings from reading the user's files. `notices` has these and all others."""

    @property
    def notices(self) -> tuple[Notice, ...]:
        """The warnings to show wherever this history is used."""
        planned_months = self.planned_months()
        if not planned_months:
            return self.file_notices
        text = (
            f"The history holds rates for {describe_months(planned_months)}, but a month that has "
            "not ended has no month-end rates yet. If a date is mistyped, correct it. A run starts "
            "from such a month only if you give that month as the start."
        )
        return (*self.file_notices, warning(MONTH_NOT_ENDED, text))

    def planned_months(self) -> list[Month]:
        """Return the months that have not ended, which a user may have typed in for planning."""
        # A built-in month has ended, whatever this computer's clock says.
        own_months = self.rows.keys() - builtin_history().rows.keys()
        return sorted(month for month in own_months if not month.has_ended())

    @cached_property
    def long_rates(self) -> dict[int, float]:
        """The 20-year rates by their months' ordinals.

        They are kept, because one worksheet may ask for hundreds of mean reversion points.
        """
        rates = {}
        for month, row in self.rows.items():
            if (rate := row[LONG]) is not None:
                rates[month.ordinal] = rate
        return rates

    def latest(self) -> Month:
        """Return the last month that has ended and has a whole curve. It is the default start."""
        whole_months = {month for month, row in self.rows.items() if None not in row}
        candidates = whole_months.difference(self.planned_months())
        if not candidates:
            ended = " that has ended" if whole_months else ""
            raise InputError(
                "history",
                f"holds no month with all ten rates{ended}.",
                code=MISSING_HISTORY,
                advice=HOW_TO_EXTEND,
            )
        return max(candidates)

    def has_curve(self, month: Month) -> bool:
        """Return whether the history has all ten rates of a month."""
        return month in self.rows and None not in self.rows[month]

    def curve(self, month: Month, field: str = "start") -> Curve:
        """Return a month's ten rates. If any is missing, the error is placed at `field`."""
        if month not in self.rows:
            raise InputError(
                field,
                f"the history has no rates for {month}; its last whole curve is {self.latest()}.",
                code=MISSING_HISTORY,
                advice=HOW_TO_EXTEND,
            )
        row = self.rows[month]
        if lacking := missing_maturities(row):
            raise InputError(
                field,
                f"the history lacks the {', '.join(lacking)} rates of {month}.",
                code=MISSING_HISTORY,
                advice=HOW_TO_EXTEND,
            )
        return tuple(rate for rate in row if rate is not None)


def missing_maturities(row: HistoryRow) -> list[str]:
    """Return the labels, such as "3m", of the rates that a row lacks."""
    return [label for label, rate in zip(LABELS, row, strict=True) if rate is None]


def same_rate(one: float, other: float) -> bool:
    """Return whether two rates are equal, apart from the error of a trip through percent."""
    return abs(one - other) < 1e-12


def without_single_precision_noise(figure: float) -> float:
    """Return a rate as it was published, if single precision has blurred it. It works in any unit.

    Treasury's XML feed has served some years in single precision. A published rate has at most four
    significant digits. Any figure that is not within that noise of such a rate is left as it is.

    >>> without_single_precision_noise(4.159999847412109), without_single_precision_noise(4.15999)
    (4.16, 4.15999)
    """
    published = float(f"{figure:.4g}")
    if math.isclose(figure, published, rel_tol=_SINGLE_PRECISION_NOISE):
        return published
    return figure


@cache
def builtin_history() -> History:
    """Return the history that comes with esg-xl."""
    _heading, *lines = TREASURY_HISTORY.read_text(encoding="ascii").splitlines()
    rows: dict[Month, HistoryRow] = {}
    for line in lines:
        year, month, *rates = line.split(",")
        rows[Month(int(year), int(month))] = tuple(map(float, rates))
    return History(rows, "built-in")
