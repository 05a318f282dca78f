"""Look-ups on the Treasury history."""

from esg_xl.api.values import Formula, MonthLike, RateFiles
from esg_xl.jobs.history import look_up_curve, mrp_parts


def mrp(start: MonthLike, formula: Formula = "naic", history: RateFiles | None = None) -> float:
    """Return the mean reversion point for a start date. `history` extends the built-in rates.

    >>> import esg_xl
    >>> esg_xl.mrp(202512)
    0.04
    >>> esg_xl.mrp("Sep 2008", formula="academy")
    0.055
    """
    return mrp_parts(start, formula, history).mrp


def curve(month: MonthLike, history: RateFiles | None = None) -> dict[str, float]:
    """Return a month-end Treasury curve, by maturity. `history` extends the built-in rates.

    >>> import esg_xl
    >>> esg_xl.curve("Dec 2025")["20y"]
    0.0479
    """
    return look_up_curve(month, history).rates
