"""The file layouts: the different ways in which the same values are written as CSV and EconSML.

The writers ask a `FileLayout` what to do, and never look at its name. To add a layout, define it
here, and add it to `LAYOUTS` and `LayoutName`. The command line's help and the workbook's drop-down
list are made from `LAYOUTS`, so this module must stay quick to import.
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Literal

from esg_xl.core.values import UserValue, parse_choice


class SubsetsForm(Enum):
    """How the subsets file lists the scenarios of each subset."""

    COLUMNS = auto()
    """A tab-separated column for each subset, with its size on top."""
    ROWS_AND_RANKS = auto()
    """A title and a line of numbers for each subset, and then the rank of every scenario."""


@dataclass(frozen=True)
class FileLayout:
    """All that differs between one layout and another."""

    name: str
    """What --layout takes, and what the manifest stores."""
    label: str
    """What the workbook's drop-down list shows."""
    description: str
    """A few words for the command line's help, or nothing."""

    drops_zeros: bool
    """Whether a number in a CSV file is written like .984, and not like 0.98400."""
    rounds_draws: bool
    """Whether random draws are rounded to the chosen digits. If not, they keep 15 figures."""
    has_title_line: bool
    """Whether a file with a row per scenario and time has a title above its headings."""
    counts_scenarios: bool
    """Whether such a file labels its scenarios 1, 2, 3, whatever their own numbers are."""
    counts_steps: bool
    """Whether such a file labels its times by step (quarter 1), and not by month (month 3)."""
    counts_shocks: bool
    """Whether the columns of random draws are headed Z1, Z2, Z3, and not with their names."""

    subsets_file_name: str
    """A template with places for {yyyymm}, the start, and {suffix}."""
    subsets_form: SubsetsForm
    takes_earlier_subsets: bool
    """Whether the subsets file may hold lists that were picked by the rules of release 0.1.0."""

    econsml_writer: str
    """The subclass of `EconsmlWriter`, as "module:Class". It is imported only when it is needed."""


ESG_XL = FileLayout(
    name="esg-xl",
    label="esg-xl",
    description="",
    drops_zeros=False,
    rounds_draws=True,
    has_title_line=True,
    counts_scenarios=False,
    counts_steps=False,
    counts_shocks=False,
    subsets_file_name="ScenarioSubsets_{yyyymm}_{suffix}.txt",
    subsets_form=SubsetsForm.COLUMNS,
    takes_earlier_subsets=True,
    econsml_writer="esg_xl.files.formats.econsml.own_layout:OwnEconsmlWriter",
)

# What version 7.1.201406 of the Academy's workbook writes.
ACADEMY = FileLayout(
    name="academy",
    label="Academy",
    description="the layout of the Academy's workbook",
    drops_zeros=True,
    rounds_draws=False,
    has_title_line=False,
    counts_scenarios=True,
    counts_steps=True,
    counts_shocks=True,
    subsets_file_name="ScenarioSubsets_ {yyyymm}{suffix}.txt",  # The workbook writes that space.
    subsets_form=SubsetsForm.ROWS_AND_RANKS,
    takes_earlier_subsets=False,  # They would pass for the Academy's own lists.
    econsml_writer="esg_xl.files.formats.econsml.academy.writer:AcademyEconsmlWriter",
)

DEFAULT_LAYOUT = ESG_XL
LAYOUTS = {layout.name: layout for layout in (ESG_XL, ACADEMY)}
LayoutName = Literal["esg-xl", "academy"]
"""The names again, for type checkers, which cannot read them from `LAYOUTS`."""


def parse_layout(name: UserValue) -> FileLayout:
    """Return the layout that has this name, in any letter case."""
    return LAYOUTS[parse_choice(name, "layout", LAYOUTS)]


def describe_layouts() -> str:
    """Return a sentence that lists the layouts, for the command line's help.

    >>> describe_layouts()
    "esg-xl (default), or academy: the layout of the Academy's workbook."
    """
    entries = []
    for layout in LAYOUTS.values():
        entry = layout.name
        if layout is DEFAULT_LAYOUT:
            entry += " (default)"
        if layout.description:
            entry += f": {layout.description}"
        entries.append(entry)
    return ", or ".join(entries) + "."
