"""A report's two formats. Each module's `write` takes the same sections."""

from collections.abc import Sequence
from dataclasses import dataclass

from esg_xl.core.tables import Chart, Table


@dataclass(frozen=True)
class Section:
    title: str
    text: Sequence[str]
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
