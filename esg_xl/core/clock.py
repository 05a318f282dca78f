"""Today's date. Nothing else asks the computer for it, so that a test can set it."""

import datetime as dt
import os

from esg_xl.core.errors import InputError, shown

TODAY_VARIABLE = "ESG_XL_TODAY"
"""An environment variable that sets the date, like 2026-12-21. It reaches child processes too."""


def today() -> dt.date:
    """Return today's date on this computer, or the date that ESG_XL_TODAY sets."""
    chosen = os.environ.get(TODAY_VARIABLE)
    if not chosen:
        return dt.date.today()
    try:
        return dt.date.fromisoformat(chosen)
    except ValueError:
        raise InputError(
            TODAY_VARIABLE,
            f"{shown(chosen)} is not a date. Write it like 2026-12-21, or remove the variable.",
            code="not-a-date",
        ) from None
