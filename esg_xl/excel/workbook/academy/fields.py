"""The Academy workbook's named cells, and when each input counts."""

from esg_xl.analysis.reserves import DEFAULT_LIMIT
from esg_xl.analysis.tail import DEFAULT_LEVEL
from esg_xl.core.limits import ACADEMY_YEARS
from esg_xl.excel.workbook.fields import (
    FIRST_TABS,
    Field,
    Formula,
    Name,
    RunFields,
    choice,
    month_field,
    parameter_field,
    switch,
)
from esg_xl.excel.workbook.unused import Condition, Need
from esg_xl.files.formats.writer import ACADEMY_LAYOUT, OWN_LAYOUT
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES

GENERATOR_TAB = FIRST_TABS["academy"]
SINGLE_TAB, SUBSETS_TAB = "Single Scenario", "Scenario Subsets"
PARAMETERS_TAB, MRP_TAB, SHOCKS_TAB = "Parameters", "MRP", "Test Shocks"
RUNS_TAB, RESERVES_TAB = "Runs", "Reserves"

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
_SIZES = {f"Subset of {size}": size for size in SUBSET_SIZES}
ALL, FIRST, CUSTOM, NEW_YORK = "All 10000", "First N", "Custom list", "New York seven"
EXCLUSION = {"16 exclusion test scenarios": "exclusion_test", "Scenario 12 alone": "deterministic"}
SELECTION = choice(
    "ScenarioChoice",
    GENERATOR_TAB,
    "Scenarios",
    {ALL: None, **_SIZES, FIRST: "scenarios", CUSTOM: "numbers", **EXCLUSION, NEW_YORK: "new_york"},
)
RATES = choice(
    "RateKind", GENERATOR_TAB, "Rates", {"Bond-equivalent yields": "bond", "Spot rates": "spot"}
)
FIRST_N = Field("FirstN", GENERATOR_TAB, "N, for First N", "whole", 100, 1, FULL_SET)
NEW_YORK_FLOOR = choice(
    "NewYorkFloor",
    GENERATOR_TAB,
    "Floor, for New York",
    {"Parallel": "parallel", "Proportionate": "proportionate"},
)
NEW_YORK_VARIANT = choice(
    "NewYorkVariant",
    GENERATOR_TAB,
    "Variant, for New York",
    {"Original": "original", "2025 letter": "2025"},
)
LAYOUT = choice(
    "FileLayout",
    GENERATOR_TAB,
    "File layout",
    {"Academy": ACADEMY_LAYOUT, "esg-xl": OWN_LAYOUT},
    "Academy: numbers like .984, as its workbook writes them. esg-xl: like 0.98400.",
).added(2, before="esg-xl")
PICK_AT = month_field(
    "PickAt",
    GENERATOR_TAB,
    "Pick subsets at (YYYYMM)",
    "Blank: at the starting date. A month: on its curve, as the Academy's shipped lists were.",
).added(2)
SHIFT = Field(
    "CurveShift",
    GENERATOR_TAB,
    "Shift the starting curve by",
    "text",
    hint="Like 100bp, or 1y=50bp,20y=-0.25%. A subset keeps its scenarios.",
).added(2)
LIKE = Field(
    "LikeSet",
    GENERATOR_TAB,
    "Same scenarios as the set in",
    "text",
    hint="For a sensitivity: the base set's folder. All other inputs are this workbook's.",
).added(2)

TAU1 = parameter_field(PARAMETERS["Tau1"], PARAMETERS_TAB)
TAU1_DEFAULT = Formula("=MrpByFormula")
PARAMETER_FIELDS = {
    p.name: parameter_field(p, PARAMETERS_TAB, since=2 if p.name == "Rule2014" else 1)
    for p in PARAMETERS
    if p.name != "Tau1"
}
MRP_OVERRIDE = switch("MrpOverride", PARAMETERS_TAB, "Override with C4")
MRP_FORMULA = choice(
    "MrpFormula", PARAMETERS_TAB, "Formula", {"NAIC": "naic", "Academy 2008": "academy"}
)
MRP_BY_FORMULA, MRP_IN_USE = Name("MrpByFormula", MRP_TAB), Name("MrpInUse", GENERATOR_TAB)

SCENARIO_NUMBER = Field("ScenarioNumber", SINGLE_TAB, "Scenario number", "whole", 1, 1, FULL_SET)
NORMALS, NORMALS_OF = Name("Normals", SINGLE_TAB), Name("NormalsOf", SINGLE_TAB)

SUBSETS = {
    size: Field(f"Subset_{size}", SUBSETS_TAB, label, "whole", None, 1, FULL_SET)
    for label, size in _SIZES.items()
}
SUBSETS_OF = Name("SubsetsOf", SUBSETS_TAB)
USE_LISTS = switch(
    "UseTheseLists", SUBSETS_TAB, "Use these lists", hint="No: pick afresh for each run's inputs."
)
CUSTOM_LIST = Field("CustomList", SUBSETS_TAB, CUSTOM, "text", hint="Like 17, or 20-29.")
SHOCKS = Name("Shocks", SHOCKS_TAB)

RUNS, LAST_RUNS = Name("RunsTable", RUNS_TAB, since=2), Name("LastRuns", RUNS_TAB, since=2)
RUNS_FOLDER = Field(
    "RunsFolder", RUNS_TAB, "Folder for the runs", "text", "runs", hint=RUN.folder.hint, since=2
)
RUNS_REPLACE = switch("RunsReplace", RUNS_TAB, "Replace sets from other inputs").added(2)

RESULTS, ASSETS, SCENARIO_RESERVES, RESERVES_OF, ASSETS_SUM, TEST_NUMBERS = (
    Name(name, RESERVES_TAB, since=2)
    for name in (
        *("PastedResults", "PastedAssets", "ScenarioReserves", "ScenarioReservesOf"),
        *("AssetsSum", "ExclusionScenarios"),
    )
)
RESERVES_SET = Field(
    "ReservesSet",
    RESERVES_TAB,
    "The set that was run",
    "text",
    hint="Its folder, for this tab's two buttons. Blank: the first tab's output folder.",
    since=2,
)
CTE_LEVEL = Field("CteLevel", RESERVES_TAB, "Level", "rate", DEFAULT_LEVEL, 0, 0.9999, since=2)
WORSE = choice(
    "WorseResults", RESERVES_TAB, "Worse results are", {"Larger": False, "Smaller": True}
).added(2)
_MOST_MONEY = 1e15
TEST_RESERVES = Field(
    "ExclusionReserves",
    RESERVES_TAB,
    "A reserve",
    "number",
    None,
    -_MOST_MONEY,
    _MOST_MONEY,
    hint="The adjusted deterministic reserve from your projection system, not a scenario reserve.",
).added(2)
BENEFITS = Field(
    "ExclusionBenefits",
    RESERVES_TAB,
    "c: present value of benefits",
    "number",
    high=_MOST_MONEY,
    hint="In scenario 9, net of reinsurance.",
    since=2,
)
RATIO_LIMIT = Field("ExclusionLimit", RESERVES_TAB, "Limit", "rate", DEFAULT_LIMIT, 0, 1, since=2)
VALUATION_FIELDS = (
    *(RUNS_FOLDER, RUNS_REPLACE, RESERVES_SET, CTE_LEVEL, WORSE),
    *(TEST_RESERVES, BENEFITS, RATIO_LIMIT),
)

CHOOSES = Need(LIKE)
A_SUBSET = Need(SELECTION, *_SIZES)
CONDITIONS = (
    Condition([SELECTION], [CHOOSES], warns=False),  # Only a clash with that set is worth a word.
    Condition([FIRST_N], [CHOOSES, Need(SELECTION, FIRST)]),
    Condition([CUSTOM_LIST], [CHOOSES, Need(SELECTION, CUSTOM)]),
    Condition([NEW_YORK_FLOOR, NEW_YORK_VARIANT], [CHOOSES, Need(SELECTION, NEW_YORK)]),
    Condition([PICK_AT], [CHOOSES, A_SUBSET, Need(USE_LISTS, "No")]),
    Condition([MRP_FORMULA], [Need(MRP_OVERRIDE, "No")], warns=False),
    Condition(
        [PARAMETER_FIELDS["Threshold2008"], PARAMETER_FIELDS["Kappa"]],
        [Need(PARAMETER_FIELDS["Rule2008"], "Yes")],
        warns=False,
    ),
    Condition([TAU1], [Need(MRP_OVERRIDE, "Yes")], warns=False),
)
