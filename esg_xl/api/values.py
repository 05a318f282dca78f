"""What the public functions' arguments may be. Each is checked as typed input is."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal

from esg_xl.core.values import StrPath as StrPath

MonthLike = int | float | str | dt.date
"""202512, "2025-12", "Dec 2025" or a date."""
Rate = float | str
"""0.055 or "5.5%"."""
Rates = str | Iterable[Rate] | Mapping[str, Rate]
"""A curve's ten rates, in order or by maturity, such as `esg_xl.curve` gives."""
Names = str | Iterable[str]
"""One name, a list, or "a,b"."""
Numbers = int | str | Iterable[int]
"""One number, a list, or "1,5,20-29"."""
RateFiles = StrPath | Sequence[StrPath]
Parameters = StrPath | Mapping[str, float | str]
"""A TOML file as `esg-xl params` prints it, or values by name."""
Changes = Mapping[str, float | str] | Iterable[str]
"""{"Beta1": 0.006}, or as the command line has it, ["Beta1=0.006"]."""

Step = Literal["monthly", "quarterly", "semiannual", "annual"]
RateKind = Literal["bond", "spot"]
Factory = Literal["LinearInterp", "BondData", "Nelson-Siegel", "NSInterp"]
Shift = Rate | Mapping[str, Rate]
"""Like "100bp", 0.01, "1y=50bp,20y=-0.25%" or {"1y": "50bp", "20y": -0.0025}."""
Formula = Literal["naic", "academy"]
Blends = StrPath | Mapping[str, Mapping[str, Rate]]
"""A table of blends, or each blend's weights: {"Growth": {"US": 0.7, "INTGOV": "30%"}}."""
