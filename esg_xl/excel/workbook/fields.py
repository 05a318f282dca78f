"""The kinds of named cell, and the named cells that both workbooks have.

Code finds every cell by its defined name, so users may move rows and columns. The names are public:
workbooks in use hold them, and users' own formulas refer to them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from esg_xl.core.limits import MOST_DIGITS
from esg_xl.core.months import MOST_YEARS, STEPS
from esg_xl.core.parameters import Parameter
from esg_xl.core.values import HIGHEST_RATE, CellValue
from esg_xl.excel.workbook import tab_names
from esg_xl.excel.workbook.contents import Rows
from esg_xl.treasury.history import HISTORY_TAB as HISTORY_TAB

FORMAT_VERSION = 3
"""The format of a new workbook. A release that adds a named cell raises it."""

FIRST_TABS = {"academy": tab_names.GENERATOR, "fsm": tab_names.FSM_INPUT}
"""The tab that holds a run's main inputs, by model."""

Choices = Mapping[str, CellValue]
"""The entries of a drop-down list, and what each means to the job."""

YES_NO: Choices = {"Yes": True, "No": False}
# A copy of treasury/yield_curve.py's list. That module loads numpy, which a quick button must not.
CURVE_FACTORIES = ("BondData", "Nelson-Siegel", "LinearInterp", "NSInterp")
LOWEST_RATE = -0.05
TIME_STEPS: Choices = {step.title(): step for step in STEPS}
_FIRST_YYYYMM = 195304
_LAST_YYYYMM = 219912

# The entries of the "Write to" list.
TO_FILES = "Files"
TO_SHEETS = "Sheets"
TO_BOTH = "Files and sheets"


@dataclass(frozen=True)
class Name:
    """A defined name of a cell or block, and the tab that a new workbook has it on."""

    name: str
    tab: str
    since: int = field(default=1, kw_only=True)
    """The first workbook format that has this name."""
    earlier_tab: str = field(default="", kw_only=True)
    """The tab that an earlier format has this name on, if that is another."""


Filling = dict[Name, Rows]
"""What to put in the cells of some names."""


@dataclass(frozen=True)
class Field(Name):
    """A named cell or block that the user fills in."""

    label: str
    kind: Literal["rate", "number", "whole", "month", "text", "choice"]
    default: CellValue = None
    low: float = 0
    """The lowest number that Excel lets the user type. The job checks the value again."""
    high: float = 0
    choices: Choices = field(default_factory=dict, hash=False)
    hint: str = ""
    """What Excel shows beside the cell while it is selected."""
    option: str = ""
    """The name of the job's option that takes this cell's value, such as "pick_at".

    The form then reads the cell for a run, and an error about that option names the cell.
    """
    may_be_blank: bool = False
    """Whether a blank cell leaves the option out. Otherwise a blank is refused."""
    if_blank: CellValue = None
    """The option's value for a blank cell. With None, a base set's own value would be taken."""
    before: CellValue = None
    """The value for a workbook that is too old to have this field, if that is not the default."""

    def when_absent(self) -> CellValue:
        """Return the value for a workbook that is too old to have this field."""
        return self.default if self.before is None else self.before


def choice_field(
    name: str,
    tab: str,
    label: str,
    choices: Choices,
    *,
    hint: str = "",
    option: str = "",
    since: int = 1,
) -> Field:
    """Return a field with a drop-down list, whose first entry is the default."""
    first = next(iter(choices))
    return Field(
        name, tab, label, "choice", first, choices=choices, hint=hint, option=option, since=since
    )


def switch_field(
    name: str,
    tab: str,
    label: str,
    *,
    on: bool = False,
    hint: str = "",
    option: str = "",
    since: int = 1,
) -> Field:
    """Return a field that is Yes or No. It is No by default, unless it is `on`."""
    switch = choice_field(name, tab, label, YES_NO, hint=hint, option=option, since=since)
    return replace(switch, default="Yes" if on else "No")


def text_field(
    name: str, tab: str, label: str, *, hint: str = "", option: str = "", since: int = 1
) -> Field:
    """Return a field for text, which is blank by default."""
    return Field(name, tab, label, "text", hint=hint, option=option, may_be_blank=True, since=since)


def month_field(
    name: str,
    tab: str,
    label: str,
    *,
    hint: str,
    option: str,
    may_be_blank: bool = False,
    since: int = 1,
) -> Field:
    """Return a field for a month, which is typed like 202512."""
    return Field(
        name,
        tab,
        label,
        "month",
        low=_FIRST_YYYYMM,
        high=_LAST_YYYYMM,
        hint=hint,
        option=option,
        may_be_blank=may_be_blank,
        since=since,
    )


def parameter_field(parameter: Parameter, tab: str, since: int = 1) -> Field:
    """Return the field for a model's parameter.

    Its name is like p_US_B, because Excel would take Beta1 or Tau2 alone for a cell's address.
    """
    name = "p_" + parameter.name.replace(".", "_")
    hint = parameter.description
    if parameter.kind == "switch":
        is_on = bool(parameter.default)
        return switch_field(name, tab, parameter.name, on=is_on, hint=hint, since=since)
    return Field(
        name,
        tab,
        parameter.name,
        parameter.kind,
        parameter.default,
        low=parameter.low,
        high=parameter.high,
        hint=hint,
        since=since,
    )


class RunFields:
    """The fields that both models have on their first tab.

    `file_labels` has the label of the switch for each file format that the workbook offers.
    """

    def __init__(self, tab: str, default_years: int | None, file_labels: Mapping[str, str]) -> None:
        self.start = month_field(
            "StartDate",
            tab,
            "Starting date (YYYYMM)",
            hint="For 31 December 2025, type 202512.",
            option="start",
        )
        self.curve = Field(
            "StartingCurve", tab, "Starting curve", "rate", low=LOWEST_RATE, high=HIGHEST_RATE
        )
        self.years = Field(
            "Years",
            tab,
            "Years to project",
            "whole",
            default_years,
            low=1,
            high=MOST_YEARS,
            option="years",
        )
        self.step = choice_field("TimeStep", tab, "Time step", TIME_STEPS, option="step")
        destinations = {entry: entry for entry in (TO_FILES, TO_SHEETS, TO_BOTH)}
        self.destination = choice_field("WriteTo", tab, "Write to", destinations)
        self.digits = Field(
            "Digits",
            tab,
            "Digits after the decimal",
            "whole",
            default=5,
            low=1,
            high=MOST_DIGITS,
            option="digits",
        )
        self.overwrite = switch_field("ReplaceSet", tab, "Overwrite the folder's set")
        self.folder = Field(
            "OutputFolder",
            tab,
            "Output folder",
            "text",
            default="scenarios",
            hint="A name without a drive, such as scenarios, means a folder beside this workbook.",
        )
        self.suffix = text_field("Suffix", tab, "File name suffix", option="suffix")
        self.comment = text_field("Comment", tab, "Comment to keep with the set", option="comment")
        self.files = {
            name: switch_field(f"Write{name.title()}", tab, label, on=name == "separate")
            for name, label in file_labels.items()
        }
        self.econsml = _econsml_fields(tab)
        self.last_run = Name("LastRun", tab)

    def all(self) -> list[Field]:
        """Return every one of these fields."""
        return [
            self.start,
            self.curve,
            self.years,
            self.step,
            self.destination,
            self.digits,
            self.overwrite,
            self.folder,
            self.suffix,
            self.comment,
            *self.files.values(),
            *self.econsml,
        ]


def _econsml_fields(tab: str) -> list[Field]:
    """Return the fields that matter only if an EconSML file is written."""
    factories = {"Usual": None} | {factory: factory for factory in CURVE_FACTORIES}
    time_hint = (
        "Type now, or a time such as 2026-01-15T09:30. If this cell is blank, no time is written, "
        "so repeating a run gives an identical file."
    )
    return [
        text_field("EconsmlCreator", tab, "Creator's name", option="econsml_creator", since=2),
        text_field(
            "EconsmlTime", tab, "Time of creation", hint=time_hint, option="econsml_time", since=2
        ),
        switch_field(
            "EconsmlParameters", tab, "List the parameters", option="econsml_parameters", since=2
        ),
        choice_field(
            "EconsmlFactory", tab, "Curve factory", factories, option="econsml_factory", since=2
        ),
    ]


# The hidden tabs. One holds xlwings' settings. The other says what built the workbook, and holds
# what the VBA and Python pass to each other.
CONFIG_TAB = "xlwings.conf"
SYSTEM_TAB = "esg-xl"
FORMAT = Name("EsgFormat", SYSTEM_TAB)
MODEL = Name("EsgModel", SYSTEM_TAB)
BUILT_WITH = Name("EsgVersion", SYSTEM_TAB)
XLWINGS = Name("EsgXlwings", SYSTEM_TAB)
"""The version of xlwings whose VBA the workbook holds."""
REPLY = Name("EsgReply", SYSTEM_TAB)
"""Python's closing message, for the VBA to show."""
CANCEL = Name("EsgCancel", SYSTEM_TAB)
"""Filled in by the Cancel button."""
CHOSEN = Name("EsgChosen", SYSTEM_TAB)
"""The files that the user picked in a dialog, one on each line."""
FOLDER = Name("EsgFolder", SYSTEM_TAB)
"""The workbook's folder, which may be a web address."""
SERVER = Name("EsgServer", SYSTEM_TAB)
"""What the function server answered when Self-test asked for its version."""
LISTS_CHECKSUM = Name("EsgLists", SYSTEM_TAB)
"""A checksum of the subset lists as a button last left them."""
LISTED_NAMES = Name("EsgNames", SYSTEM_TAB)
"""The VBA's list of the workbook's defined names. Only a workbook with macros has it."""
TO_OPEN = Name("EsgOpen", SYSTEM_TAB)
"""A file for the VBA to open after the press. Only a workbook with macros has it."""

SCENARIO_SHEETS = Name("EsgSheets", SYSTEM_TAB, since=3)
"""The names of the sheets that runs have written, one on each line."""

HISTORY = Name("History", HISTORY_TAB)
IMPORT_REPLACES = switch_field(
    "ImportReplaces", HISTORY_TAB, "Let an import overwrite a month's rates"
)
LAST_IMPORT = Name("LastImport", HISTORY_TAB)

RESULTS_TAB = tab_names.RESULTS
EARLIER_SET = text_field(
    "SecondSet",
    RESULTS_TAB,
    "Earlier set",
    hint="The folder of the set to compare with, such as last quarter's.",
)
CURRENT_SET = text_field(
    "FirstSet",
    RESULTS_TAB,
    "Current set",
    hint="If this cell is blank, the buttons use the output folder of this workbook's run.",
)
SET_STEP = choice_field(
    "SetStep",
    RESULTS_TAB,
    "Time step of the files",
    {"Automatic": None, **TIME_STEPS},
    hint="Choose a step only if you are told that a set's files do not show their time step.",
)
RESULTS_OF = Name("ResultsOf", RESULTS_TAB)
STATISTICS = Name("ResultStatistics", RESULTS_TAB)
FINDINGS = Name("ResultTests", RESULTS_TAB)

SHARED_FIELDS = (IMPORT_REPLACES, EARLIER_SET, CURRENT_SET, SET_STEP)
"""The fields on the Historical Curves and Results tabs, which both workbooks have."""

HELP_TAB = tab_names.HELP


def funnel_data(series: str) -> Name:
    """Return the name of the cells that the Results tab draws a series' funnel from."""
    return Name(f"Funnel_{series}", RESULTS_TAB)


def histogram_data(series: str) -> Name:
    """Return the name of the cells that the Results tab draws a series' histogram from."""
    return Name(f"Histogram_{series}", RESULTS_TAB)
