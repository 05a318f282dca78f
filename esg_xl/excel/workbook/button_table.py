"""Every button of the two workbooks. The tabs and the panel both take their buttons from here.

vba_shim/EsgButtons.bas has a macro for each button, and a test holds it to this table. The panel
imports this module as it starts, so the module loads no model.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from esg_xl.excel.workbook import tab_names as tabs


@dataclass(frozen=True)
class Confirm:
    """A question that the user must agree to before the action runs."""

    question: str


@dataclass(frozen=True)
class PickFiles:
    """A dialog for files. The action gets them from `book.chosen_paths()`."""

    prompt: str
    several: bool = False


@dataclass(frozen=True)
class PickFile:
    """A dialog for one file, whose path goes into the cell with the defined name `cell`."""

    prompt: str
    cell: str


@dataclass(frozen=True)
class PickFolder:
    """A dialog for a folder, whose path goes into the cell with the defined name `cell`."""

    prompt: str
    cell: str


@dataclass(frozen=True)
class Button:
    """One button: where it is, what it asks the user first, and what it then does."""

    macro: str
    """The Sub in vba_shim/EsgButtons.bas."""
    label: str
    tab: str
    action: str | None = None
    """The function in excel/buttons.py. A button that only fills in a cell has none."""
    asks: Confirm | PickFiles | PickFile | PickFolder | None = None
    since: int = 1
    """The first workbook format that has the button's cells."""
    earlier_tab: str = ""
    """The tab that workbooks of format 2 have the button on, if that is another."""


CANCEL = Button("CancelRun", "Cancel", tab="")
"""Stands on each tab that starts long work. It is in no list, because the panel has its own."""

GET_STARTING_CURVE = Button(
    "GetStartingCurve",
    "Get starting curve from historical curves",
    tabs.GENERATOR,
    "get_starting_curve",
)
SELECT_FOLDER = Button(
    "SelectFolder",
    "Select folder",
    tabs.GENERATOR,
    asks=PickFolder("Choose the folder for the scenario files", "OutputFolder"),
)
SELECT_BASE_SET = Button(
    "SelectLikeSet",
    "Select the base set",
    tabs.GENERATOR,
    asks=PickFolder("Choose the base set's folder", "LikeSet"),
    since=2,
)
GENERATE = Button("GenerateScenarios", "Generate Scenarios", tabs.GENERATOR, "generate")
REFILL_NORMALS = Button("RefillNormals", "Refill normals", tabs.SINGLE, "refill_normals")
LOAD_SUBSETS = Button(
    "LoadSubsets",
    "Load subsets from a saved file",
    tabs.SUBSETS,
    "load_subsets",
    PickFiles("Choose a ScenarioSubsets file"),
)
RESTORE_DEFAULTS = Button(
    "RestoreDefaults",
    "Restore defaults",
    tabs.PARAMETERS,
    "restore_defaults",
    Confirm("Put every parameter back to its default?"),
)
IMPORT_RATES = Button(
    "ImportRates",
    "Import rates",
    tabs.HISTORY,
    "import_rates",
    PickFiles("Choose the downloaded rates", several=True),
)
SHOW_SHOCKS = Button("ShowShocks", "Show Shocks", tabs.SHOCKS, "show_shocks")
CLEAR_SHOCKS = Button("ClearShocks", "Clear Shocks", tabs.SHOCKS, "clear_shocks")

SELECT_SOURCE_FILE = Button(
    "SelectSourceFile",
    "Select a file",
    tabs.CONVERT,
    asks=PickFile("Choose the GOES file, or another scenario file", "ConvertSource"),
    since=3,
)
SELECT_SOURCE_FOLDER = Button(
    "SelectSourceFolder",
    "Select a set's folder",
    tabs.CONVERT,
    asks=PickFolder("Choose the folder of the set to convert", "ConvertSource"),
    since=3,
)
SELECT_CONVERT_FOLDER = Button(
    "SelectConvertFolder",
    "Select the output folder",
    tabs.CONVERT,
    asks=PickFolder("Choose the folder for the converted files", "ConvertFolder"),
    since=3,
)
CONVERT = Button("ConvertSet", "Convert", tabs.CONVERT, "convert", since=3)

SELECT_RUNS_FOLDER = Button(
    "SelectRunsFolder",
    "Select folder",
    tabs.RUNS,
    asks=PickFolder("Choose the folder for the runs", "RunsFolder"),
    since=2,
)
GENERATE_RUNS = Button("GenerateRuns", "Generate all runs", tabs.RUNS, "generate_runs", since=2)

SELECT_EARLIER_SET = Button(
    "SelectSecondSet",
    "Select the earlier set",
    tabs.RESULTS,
    asks=PickFolder("Choose the earlier set's folder", "SecondSet"),
)
SELECT_CURRENT_SET = Button(
    "SelectFirstSet",
    "Select the current set",
    tabs.RESULTS,
    asks=PickFolder("Choose the current set's folder", "FirstSet"),
)
CHECK_SET = Button("CheckFolder", "Check the current set", tabs.RESULTS, "check_folder")
SAVE_REPORT = Button("SaveReport", "Save a report on the current set", tabs.RESULTS, "save_report")
COMPARE_SETS = Button("CompareFolders", "Compare the two sets", tabs.RESULTS, "compare_folders")
EXPLAIN_MOVEMENT = Button(
    "ExplainMovement", "Explain the movement", tabs.RESULTS, "explain_movement", since=2
)

SAVE_EXCLUSION_REPORT = Button(
    "SaveExclusionReport",
    "Save a report on the exclusion test",
    tabs.EXCLUSION,
    "save_exclusion_report",
    since=3,
)
SELECT_ASSETS_FILE = Button(
    "SelectAssetsFile",
    "Select a file of assets",
    tabs.ASSETS,
    asks=PickFile("Choose the file of projected assets", "AssetsFile"),
    since=3,
)
SELECT_EARNED_RATES_FILE = Button(
    "SelectEarnedRatesFile",
    "Select a file of rates",
    tabs.EARNED_RATES,
    asks=PickFile("Choose the file of earned rates", "EarnedRatesFile"),
    since=3,
)
SELECT_RESERVES_SET = Button(
    "SelectReservesSet",
    "Select the scenario set",
    tabs.SCENARIO_RESERVES,
    asks=PickFolder("Choose the folder of the set that was run", "ReservesSet"),
    since=2,
    earlier_tab=tabs.RESERVES,
)
CALCULATE_RESERVES = Button(
    "WorkOutReserves",
    "Calculate the scenario reserves",
    tabs.SCENARIO_RESERVES,
    "work_out_reserves",
    since=2,
    earlier_tab=tabs.RESERVES,
)
SAVE_TAIL_REPORT = Button(
    "SaveTailReport", "Save a report on the tail", tabs.RESERVES, "save_tail_report", since=2
)

SELF_TEST = Button("SelfTest", "Self-test", tabs.HELP, "self_test")

FSM_GET_STARTING_CURVE = replace(GET_STARTING_CURVE, tab=tabs.FSM_INPUT)
FSM_SELECT_FOLDER = replace(SELECT_FOLDER, tab=tabs.FSM_INPUT)
FSM_RUN = replace(GENERATE, label="Run", tab=tabs.FSM_INPUT)
FSM_RESTORE_DEFAULTS = replace(RESTORE_DEFAULTS, tab=tabs.FSM_INPUT)
FSM_REFRESH = Button("RefreshPath", "Refresh", tabs.FSM_PROCESSES, "refresh_path")
"""The other tabs that show one path repeat this button."""

_ON_THE_RESULTS_TAB = (SELECT_EARLIER_SET, SELECT_CURRENT_SET, CHECK_SET, SAVE_REPORT, COMPARE_SETS)

BUTTONS: Mapping[str, tuple[Button, ...]] = {
    "academy": (
        GET_STARTING_CURVE,
        SELECT_FOLDER,
        SELECT_BASE_SET,
        GENERATE,
        REFILL_NORMALS,
        LOAD_SUBSETS,
        RESTORE_DEFAULTS,
        IMPORT_RATES,
        SHOW_SHOCKS,
        CLEAR_SHOCKS,
        SELECT_SOURCE_FILE,
        SELECT_SOURCE_FOLDER,
        SELECT_CONVERT_FOLDER,
        CONVERT,
        SELECT_RUNS_FOLDER,
        GENERATE_RUNS,
        *_ON_THE_RESULTS_TAB,
        EXPLAIN_MOVEMENT,
        SAVE_EXCLUSION_REPORT,
        SELECT_ASSETS_FILE,
        SELECT_EARNED_RATES_FILE,
        SELECT_RESERVES_SET,
        CALCULATE_RESERVES,
        SAVE_TAIL_REPORT,
        SELF_TEST,
    ),
    "fsm": (
        FSM_GET_STARTING_CURVE,
        FSM_SELECT_FOLDER,
        FSM_RUN,
        FSM_RESTORE_DEFAULTS,
        FSM_REFRESH,
        *_ON_THE_RESULTS_TAB,
        IMPORT_RATES,
        SELF_TEST,
    ),
}
"""Each model's buttons, in the order of its tabs and then of the work on a tab."""


def buttons_of(model: str, format_version: int) -> list[Button]:
    """Return the buttons that serve a workbook of this format, each with its tab there."""
    buttons = []
    for button in BUTTONS[model]:
        if button.since > format_version:
            continue
        has_moved_since = button.earlier_tab and format_version <= tabs.FORMAT_WITH_ONE_RESERVES_TAB
        buttons.append(replace(button, tab=button.earlier_tab) if has_moved_since else button)
    return buttons
