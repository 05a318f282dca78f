"""The Academy workbook's named cells, and when each input counts.

To add an input of `generate`, declare its field here with the option's name, list it in
GENERATE_FIELDS, and give it a place on a tab. Reading it, naming its cell in errors, sending it
with worksheet functions and carrying it with `workbook --from` then follow.
"""

from dataclasses import replace

from esg_xl.analysis.reserves import DEFAULT_LIMIT
from esg_xl.analysis.tail import DEFAULT_LEVEL
from esg_xl.core.limits import ACADEMY_YEARS
from esg_xl.excel.workbook.conditions import Condition, Need
from esg_xl.excel.workbook.contents import Formula
from esg_xl.excel.workbook.fields import (
    FIRST_TABS,
    SHARED_FIELDS,
    Field,
    Name,
    RunFields,
    choice_field,
    month_field,
    parameter_field,
    switch_field,
    text_field,
)
from esg_xl.files.formats.layouts import ESG_XL, LAYOUTS
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES

GENERATOR_TAB = FIRST_TABS["academy"]
SINGLE_TAB = "Single Scenario"
SUBSETS_TAB = "Scenario Subsets"
PARAMETERS_TAB = "Parameters"
MRP_TAB = "MRP"
SHOCKS_TAB = "Test Shocks"
RUNS_TAB = "Runs"
RESERVES_TAB = "Reserves"

# The Scenario Generator tab.

RUN = RunFields(
    GENERATOR_TAB,
    ACADEMY_YEARS,
    {
        "separate": "Separate .csv file for each maturity",
        "single": "Single file, UST.csv",
        "econsml": "EconSML file",
        "draws": "Random numbers",
        "parquet": "Parquet file",
        "xlsx": "Excel file, scenarios.xlsx",
    },
)

# The entries of the list of scenarios. Each means a subset's size, or the option that it sets.
ALL = "All 10000"
SUBSET_ENTRIES = {size: f"Subset of {size}" for size in SUBSET_SIZES}
FIRST = "First N"
CUSTOM = "Custom list"
EXCLUSION_TEST = "16 exclusion test scenarios"
DETERMINISTIC = "Scenario 12 alone"
NEW_YORK = "New York seven"
SELECTION = choice_field(
    "ScenarioChoice",
    GENERATOR_TAB,
    "Scenarios",
    {
        ALL: None,
        **{entry: size for size, entry in SUBSET_ENTRIES.items()},
        FIRST: "scenarios",
        CUSTOM: "numbers",
        EXCLUSION_TEST: "exclusion_test",
        DETERMINISTIC: "deterministic",
        NEW_YORK: "new_york",
    },
)
FIRST_N = Field(
    "FirstN",
    GENERATOR_TAB,
    "N, for First N",
    "whole",
    default=100,
    low=1,
    high=FULL_SET,
    option="scenarios",
)
NEW_YORK_FLOOR = choice_field(
    "NewYorkFloor",
    GENERATOR_TAB,
    "Floor, for New York",
    {"Parallel": "parallel", "Proportionate": "proportionate"},
    option="new_york_floor",
)
NEW_YORK_VARIANT = choice_field(
    "NewYorkVariant",
    GENERATOR_TAB,
    "Variant, for New York",
    {"Original": "original", "2025 letter": "2025"},
    option="new_york_variant",
)
RATES = choice_field(
    "RateKind",
    GENERATOR_TAB,
    "Rates",
    {"Bond-equivalent yields": "bond", "Spot rates": "spot"},
    option="rates",
)
# In alphabetical order, which makes the Academy's layout the default.
_LAYOUT_ENTRIES = dict(sorted((layout.label, layout.name) for layout in LAYOUTS.values()))
LAYOUT = replace(
    choice_field(
        "FileLayout",
        GENERATOR_TAB,
        "File layout",
        _LAYOUT_ENTRIES,
        hint="Academy: numbers like .984, as its workbook writes them. esg-xl: like 0.98400.",
        option="layout",
        since=2,
    ),
    before=ESG_XL.label,
)
PICK_AT = month_field(
    "PickAt",
    GENERATOR_TAB,
    "Pick subsets at (YYYYMM)",
    hint="Blank: at the starting date. A month: on its curve, as the Academy's shipped lists were.",
    option="pick_at",
    may_be_blank=True,
    since=2,
)
SHIFT = text_field(
    "CurveShift",
    GENERATOR_TAB,
    "Shift the starting curve by",
    hint="Like 100bp, or 1y=50bp,20y=-0.25%. A subset keeps its scenarios.",
    option="shift",
    since=2,
)
LIKE = text_field(
    "LikeSet",
    GENERATOR_TAB,
    "Same scenarios as the set in",
    hint="For a sensitivity: the base set's folder. All other inputs are this workbook's.",
    since=2,
)
MRP_IN_USE = Name("MrpInUse", GENERATOR_TAB)

# The Parameters and MRP tabs. Tau1 is the mean reversion point, which normally follows a formula.

TAU1 = replace(parameter_field(PARAMETERS["Tau1"], PARAMETERS_TAB), option="mrp")
TAU1_DEFAULT = Formula("=MrpByFormula")
MRP_OVERRIDE = switch_field("MrpOverride", PARAMETERS_TAB, "Override with C4")
MRP_FORMULA = choice_field(
    "MrpFormula",
    PARAMETERS_TAB,
    "Formula",
    {"NAIC": "naic", "Academy 2008": "academy"},
    option="mrp_formula",
)
MRP_BY_FORMULA = Name("MrpByFormula", MRP_TAB)
_PARAMETERS_SINCE = {"Rule2014": 2}
PARAMETER_FIELDS = {
    parameter.name: parameter_field(
        parameter, PARAMETERS_TAB, since=_PARAMETERS_SINCE.get(parameter.name, 1)
    )
    for parameter in PARAMETERS
    if parameter.name != "Tau1"
}

# The Single Scenario tab.

SCENARIO_NUMBER = Field(
    "ScenarioNumber", SINGLE_TAB, "Scenario number", "whole", default=1, low=1, high=FULL_SET
)
NORMALS = Name("Normals", SINGLE_TAB)
NORMALS_OF = Name("NormalsOf", SINGLE_TAB)

# The Scenario Subsets and Test Shocks tabs.

SUBSETS = {
    size: Field(f"Subset_{size}", SUBSETS_TAB, entry, "whole", low=1, high=FULL_SET)
    for size, entry in SUBSET_ENTRIES.items()
}
SUBSETS_OF = Name("SubsetsOf", SUBSETS_TAB)
USE_LISTS = switch_field(
    "UseTheseLists", SUBSETS_TAB, "Use these lists", hint="No: pick afresh for each run's inputs."
)
CUSTOM_LIST = text_field("CustomList", SUBSETS_TAB, CUSTOM, hint="Like 17, or 20-29.")
SHOCKS = Name("Shocks", SHOCKS_TAB)

# The Runs tab.

RUNS = Name("RunsTable", RUNS_TAB, since=2)
LAST_RUNS = Name("LastRuns", RUNS_TAB, since=2)
RUNS_FOLDER = Field(
    "RunsFolder", RUNS_TAB, "Folder for the runs", "text", "runs", hint=RUN.folder.hint, since=2
)
RUNS_OVERWRITE = switch_field("RunsReplace", RUNS_TAB, "Replace sets from other inputs", since=2)

# The Reserves tab.

_MOST_MONEY = 1e15
RESERVES_SET = text_field(
    "ReservesSet",
    RESERVES_TAB,
    "The set that was run",
    hint="Its folder, for this tab's two buttons. Blank: the first tab's output folder.",
    since=2,
)
RESULTS = Name("PastedResults", RESERVES_TAB, since=2)
CTE_LEVEL = Field("CteLevel", RESERVES_TAB, "Level", "rate", DEFAULT_LEVEL, high=0.9999, since=2)
SMALLER_IS_WORSE = choice_field(
    "WorseResults", RESERVES_TAB, "Worse results are", {"Larger": False, "Smaller": True}, since=2
)
TEST_NUMBERS = Name("ExclusionScenarios", RESERVES_TAB, since=2)
TEST_RESERVES = Field(
    "ExclusionReserves",
    RESERVES_TAB,
    "A reserve",
    "number",
    low=-_MOST_MONEY,
    high=_MOST_MONEY,
    hint="The adjusted deterministic reserve from your projection system, not a scenario reserve.",
    since=2,
)
BENEFITS = Field(
    "ExclusionBenefits",
    RESERVES_TAB,
    "c: present value of benefits",
    "number",
    high=_MOST_MONEY,
    hint="In scenario 9, net of reinsurance.",
    since=2,
)
RATIO_LIMIT = Field("ExclusionLimit", RESERVES_TAB, "Limit", "rate", DEFAULT_LIMIT, high=1, since=2)
ASSETS = Name("PastedAssets", RESERVES_TAB, since=2)
ASSETS_SUM = Name("AssetsSum", RESERVES_TAB, since=2)
"""The sum of the assets that the scenario reserves came from, which shows if they have changed."""
SCENARIO_RESERVES = Name("ScenarioReserves", RESERVES_TAB, since=2)
RESERVES_OF = Name("ScenarioReservesOf", RESERVES_TAB, since=2)
NOTHING_WORKED_OUT = "Nothing has been worked out yet."

GENERATE_FIELDS = (
    *RUN.all(),
    SELECTION,
    FIRST_N,
    NEW_YORK_FLOOR,
    NEW_YORK_VARIANT,
    RATES,
    LAYOUT,
    PICK_AT,
    SHIFT,
    LIKE,
    TAU1,
    MRP_OVERRIDE,
    MRP_FORMULA,
    *PARAMETER_FIELDS.values(),
    *SUBSETS.values(),
    USE_LISTS,
    CUSTOM_LIST,
)
"""The fields that describe the Generate button's run."""

OTHER_FIELDS = (
    SCENARIO_NUMBER,
    *SHARED_FIELDS,
    RUNS_FOLDER,
    RUNS_OVERWRITE,
    RESERVES_SET,
    CTE_LEVEL,
    SMALLER_IS_WORSE,
    TEST_RESERVES,
    BENEFITS,
    RATIO_LIMIT,
)

NO_BASE_SET = Need(LIKE)
A_SUBSET = Need(SELECTION, *SUBSET_ENTRIES.values())
CONDITIONS = (
    # The form warns only if the choice of scenarios clashes with the base set's.
    Condition([SELECTION], [NO_BASE_SET], warns=False),
    Condition([FIRST_N], [NO_BASE_SET, Need(SELECTION, FIRST)]),
    Condition([CUSTOM_LIST], [NO_BASE_SET, Need(SELECTION, CUSTOM)]),
    Condition([NEW_YORK_FLOOR, NEW_YORK_VARIANT], [NO_BASE_SET, Need(SELECTION, NEW_YORK)]),
    Condition([PICK_AT], [NO_BASE_SET, A_SUBSET, Need(USE_LISTS, "No")]),
    Condition([MRP_FORMULA], [Need(MRP_OVERRIDE, "No")], warns=False),
    Condition(
        [PARAMETER_FIELDS["Threshold2008"], PARAMETER_FIELDS["Kappa"]],
        [Need(PARAMETER_FIELDS["Rule2008"], "Yes")],
        warns=False,
    ),
    Condition([TAU1], [Need(MRP_OVERRIDE, "Yes")], warns=False),
)
