"""A report as a list of sections. `html.write` and `xlsx.write` each turn those into a file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from esg_xl.core.notices import Level, Notice
from esg_xl.core.tables import Chart, Table


class Alert(str):
    """The text of a table's cell that a report marks in red, such as a failure."""


class Paragraph(NamedTuple):
    """A paragraph as the reader sees it. A warning is shaded."""

    text: str
    is_warning: bool


@dataclass(frozen=True)
class Section:
    """One part of a report, shown in the order: lead, facts, text, charts, tables."""

    title: str
    """The heading, which also names the section's sheet in a workbook."""
    text: Sequence[str | Notice] = ()
    tables: Sequence[Table] = ()
    charts: Sequence[Chart] = ()
    lead: str = ""
    """The main finding, which is set apart from the rest."""
    facts: Sequence[tuple[str, str]] = ()
    """Pairs of a label and a line."""

    @property
    def is_empty(self) -> bool:
        """Whether there is nothing to show under the title."""
        return not any((self.text, self.tables, self.charts, self.lead, self.facts))

    def paragraphs(self) -> list[Paragraph]:
        """Return the text, with "Note:" or "Warning:" before each notice."""
        paragraphs = []
        for line in self.text:
            if isinstance(line, Notice):
                paragraphs.append(Paragraph(line.labelled(), line.level is Level.WARNING))
            else:
                paragraphs.append(Paragraph(line, is_warning=False))
        return paragraphs
