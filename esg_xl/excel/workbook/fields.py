"""Named cells. Code finds every cell by its defined name, so rows and columns may move.

These names are public: workbooks in use hold them, and users' own formulas refer to them.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from esg_xl.core.limits import MOST_DIGITS
from esg_xl.core.months import MOST_YEARS, STEPS
from esg_xl.core.parameters import Parameter
from esg_xl.treasury.history import HISTORY_TAB as HISTORY_TAB

FORMAT_VERSION = 2
FIRST_TABS = {"academy": "Scenario Generator", "fsm": "ModelInput"}
# As treasury/yield_curve.py has them. It loads numpy, which a quick button cannot wait for.
CURVE_FACTORIES = ("BondData", "Nelson-Siegel", "LinearInterp", "NSInterp")
YES_NO: Mapping[str, object] = {"Yes": True, "No": False}
_TIME_STEPS: Mapping[str, object] = {step.title(): step for step in STEPS}


@dataclass(frozen=True)
class Name:
    name: str
    tab: str
    since: int = field(default=1, kw_only=True)
    """The workbook format that first had it."""


@dataclass(frozen=True)
class Field(Name):
    """A cell or block that the user fills in."""

    label: str
    kind: Literal["rate", "number", "whole", "month", "text", "choice"]
    default: object = None
    low: float = 0
    high: float = 0
    choices: Mapping[str, object] = field(default_factory=dict, hash=False)
    """What each entry of the drop-down list means to the job."""
    hint: str = ""
    before: object = None
    """What a workbook from before `since` goes by, if that is not the default."""

    def added(self, since: int, before: object = None) -> "Field":
        return replace(self, since=since, before=before)

    def when_absent(self) -> object:
        return self.default if self.before is None else self.before


def choice(name: str, tab: str, label: str, choices: Mapping[str, object], hint: str = "") -> Field:
    """The first choice is the default."""
    return Field(name, tab, label, "choice", next(iter(choices)), choices=choices, hint=hint)


def switch(name: str, tab: str, label: str, on: bool = False, hint: str = "") -> Field:
    return Field(name, tab, label, "choice", "Yes" if on else "No", choices=YES_NO, hint=hint)


def parameter_field(parameter: Parameter, tab: str, since: int = 1) -> Field:
    """Named like p_US_B: Excel would take Beta1 or Tau2 alone for a cell's address."""
    name, hint = "p_" + parameter.name.replace(".", "_"), parameter.description
    if parameter.kind == "switch":
        return switch(name, tab, parameter.name, bool(parameter.default), hint).added(since)
    limits = parameter.low, parameter.high
    return Field(
        name, tab, parameter.name, parameter.kind, parameter.default, *limits, hint=hint
    ).added(since)


def month_field(name: str, tab: str, label: str, hint: str) -> Field:
    return Field(name, tab, label, "month", None, 195304, 219912, hint=hint)


class RunFields:
    """What both models' first tabs ask."""

    def __init__(self, tab: str, years: object, files: Mapping[str, str]) -> None:
        self.start = month_field("StartDate", tab, "Starting date (YYYYMM)", "Like 202512.")
        self.curve = Field("StartingCurve", tab, "Starting curve", "rate", None, -0.05, 0.3)
        self.years = Field("Years", tab, "Years to project", "whole", years, 1, MOST_YEARS)
        self.step = choice("TimeStep", tab, "Time step", _TIME_STEPS)
        places = {"Files": (True, False), "Sheets": (False, True), "Files and sheets": (True, True)}
        self.destination = choice("WriteTo", tab, "Write to", places)
        self.digits = Field("Digits", tab, "Digits after the decimal", "whole", 5, 1, MOST_DIGITS)
        self.replace = switch("ReplaceSet", tab, "Replace the folder's earlier set")
        hint = "A name with no drive is a folder beside this workbook."
        self.folder = Field("OutputFolder", tab, "Output folder", "text", "scenarios", hint=hint)
        self.suffix = Field("Suffix", tab, "File name suffix", "text")
        self.comment = Field("Comment", tab, "Comment, kept with the set", "text")
        self.files = {
            format_: switch(f"Write{format_.title()}", tab, label, on=format_ == "separate")
            for format_, label in files.items()
        }
        self.econsml = _econsml_fields(tab)
        self.last_run = Name("LastRun", tab)

    def all(self) -> list[Field]:
        every = (*vars(self).values(), *self.files.values(), *self.econsml.values())
        return [f for f in every if isinstance(f, Field)]


def _econsml_fields(tab: str) -> dict[str, Field]:
    """By the flag that each stands for."""
    factories = {"Usual": None} | {factory: factory for factory in CURVE_FACTORIES}
    time_hint = "now, or like 2026-01-15T09:30. Left blank, the same run gives the same bytes."
    asked = {
        "econsml_creator": Field("EconsmlCreator", tab, "Creator's name", "text"),
        "econsml_time": Field("EconsmlTime", tab, "Time of creation", "text", hint=time_hint),
        "econsml_parameters": switch("EconsmlParameters", tab, "List the parameters"),
        "econsml_factory": choice("EconsmlFactory", tab, "Curve factory", factories),
    }
    return {flag: asked_for.added(2) for flag, asked_for in asked.items()}


# A hidden tab: what the workbook was built with, and what VBA and Python pass to each other.
SYSTEM_TAB = "esg-xl"
_WORDS = ("Format", "Model", "Version", "Xlwings", "Reply", "Cancel", "Chosen", "Folder", "Server")
SYSTEM_NAMES = tuple(Name(f"Esg{word}", SYSTEM_TAB) for word in (*_WORDS, "Lists"))
FORMAT, MODEL, BUILT_WITH, XLWINGS, REPLY, CANCEL, CHOSEN, FOLDER, SERVER, LISTS = SYSTEM_NAMES
CONFIG_TAB = "xlwings.conf"


HISTORY = Name("History", HISTORY_TAB)
IMPORT_REPLACES = switch("ImportReplaces", HISTORY_TAB, "Imports replace months that differ")
LAST_IMPORT = Name("LastImport", HISTORY_TAB)

RESULTS_TAB = "Results"
FIRST_SET = Field("FirstSet", RESULTS_TAB, "Folder", "text", hint="Blank: the run's own folder.")
SECOND_SET = Field("SecondSet", RESULTS_TAB, "Compare with", "text")
SET_STEP = choice(
    "SetStep",
    RESULTS_TAB,
    "Time step",
    {"Automatic": None, **_TIME_STEPS},
    "For files with no manifest, when nothing shows it.",
)
RESULTS_OF, STATISTICS, TESTS = (
    Name(name, RESULTS_TAB) for name in ("ResultsOf", "ResultStatistics", "ResultTests")
)
SHARED_FIELDS = (IMPORT_REPLACES, FIRST_SET, SECOND_SET, SET_STEP)


def chart_data(kind: str, series: str) -> Name:
    return Name(f"{kind}_{series}", RESULTS_TAB)


class Formula(str):
    """Our own formula. Any other text is written as text."""
