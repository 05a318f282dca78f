"""How the Python functions return a job's result: as a pandas object, with its notices."""

from collections.abc import Mapping
from typing import TypeVar

import pandas as pd

from esg_xl.core.notices import notes_among, warnings_among
from esg_xl.core.result import Result

Frame = TypeVar("Frame", pd.DataFrame, "pd.Series[float]", "pd.Series[str]")


def show_in_frame(
    frame: Frame, result: Result, extras: Mapping[str, object] | None = None
) -> Frame:
    """Put a result's warnings and notes, and any `extras`, in the frame's `attrs`."""
    notices = result.all_notices()
    frame.attrs["warnings"] = warnings_among(notices)
    frame.attrs["notes"] = notes_among(notices)
    for name, value in (extras or {}).items():
        frame.attrs[name] = value
    return frame
