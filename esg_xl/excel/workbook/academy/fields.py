"""The Academy workbook's named cells, and when each input counts.

To add an input of `generate`, declare its field here with the option's name, list it in
GENERATE_FIELDS, and give it a place on a tab. Reading it, naming its cell in errors, sending it
with worksheet functions and carrying it with `workbook --from` then follow.
"""

from dataclasses import replace

from esg_xl.core.limits import ACADEMY_YEARS
from esg_xl.excel.workbook import tab_names
from esg_xl.excel.workbook.conditions import Condition, Need
from esg_xl.excel.workbook.contents import Formula
from esg_xl.excel.workbook.fields import (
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

GENERATOR_TAB = tab_names.GENERATOR
SINGLE_TAB = tab_names.SINGLE
SUBSETS_TAB = tab_names.SUBSETS
PARAMETERS_TAB = tab_names.PARAMETERS
MRP_TAB = tab_names.MRP
SHOCKS_TAB = tab_names.SHOCKS
RUNS_TAB = tab_names.RUNS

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
    "Number of scenarios, for First N",
    "whole",
    default=100,
    low=1,
    high=FULL_SET,
    option="scenarios",
)
NEW_YORK_FLOOR = choice_field(
    "NewYorkFloor",
    GENERATOR_TAB,
    "Floor, for the New York seven",
    {"Parallel": "parallel", "Proportionate": "proportionate"},
    option="new_york_floor",
)
NEW_YORK_VARIANT = choice_field(
    "NewYorkVariant",
    GENERATOR_TAB,
    "Variant, for the New York seven",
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
        hint="The Academy layout writes a number as .984, as the Academy's workbook does. The "
        "esg-xl layout writes 0.98400.",
        option="layout",
        since=2,
    ),
    before=ESG_XL.label,
)
PICK_AT = month_field(
    "PickAt",
    GENERATOR_TAB,
    "Pick subsets at (YYYYMM)",
    hint="If this cell is blank, subsets are picked at the starting date. Type a month to pick "
    "them on that month's curve, as the Academy did for the lists in its workbook.",
    option="pick_at",
    may_be_blank=True,
    since=2,
)
SHIFT = Field(
    "CurveShift",
    GENERATOR_TAB,
    "Shift the starting curve by",
    "text",
    hint="For example, type 100bp, or 1y=50bp,20y=-0.25%. A subset keeps its scenario numbers.",
    option="shift",
    may_be_blank=True,
    if_blank=0,
    since=2,
)
EQUITY_SHOCK = Field(
    "EquityShock",
    GENERATOR_TAB,
    "Equity shock",
    "rate",
    low=-0.99,
    high=0.99,
    hint="For example, -20% lowers the four equity funds by 20% in the first month. BALANCED and "
    "the blends follow from those funds.",
    option="equity_shock",
    may_be_blank=True,
    if_blank=0,
    since=3,
)
LIKE = text_field(
    "LikeSet",
    GENERATOR_TAB,
    "Base set, for its scenario numbers",
    hint="For a sensitivity, give the base set's folder. The run uses that set's scenario numbers, "
    "and takes every other input from this workbook.",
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
    "UseTheseLists", SUBSETS_TAB, "Use these lists", hint="With No, each run picks its own subset."
)
CUSTOM_LIST = text_field(
    "CustomList", SUBSETS_TAB, CUSTOM, hint="Type a number such as 17, or a range such as 20-29."
)
SHOCKS = Name("Shocks", SHOCKS_TAB)

# The Blends tab.

BLENDS = Name("BlendsTable", tab_names.BLENDS, since=3)
BLENDS_GENERATED = switch_field(
    "GenerateBlends", tab_names.BLENDS, "Add these blends to generated sets", on=True, since=3
)
BLENDS_CONVERTED = switch_field(
    "ConvertBlends", tab_names.BLENDS, "Add these blends to converted sets", on=True, since=3
)

# The Runs tab.

RUNS_HEADINGS = {
    "name": "Name",
    "start": "Starting date",
    "subset": "Subset size",
    "like": "Based on",
    "shift": "Curve shift",
    "exclusion_test": "Exclusion test",
    "years": "Years",
    "mrp": "Mean reversion point",
    "set": "Changed parameters",
    "notes": "Notes",
    "equity_shock": "Equity shock",
}
"""The heading of each ready-made column, by its option. An option's own name serves too."""

RUNS = Name("RunsTable", RUNS_TAB, since=2)
LAST_RUNS = Name("LastRuns", RUNS_TAB, since=2)
RUNS_FOLDER = Field(
    "RunsFolder", RUNS_TAB, "Folder for the runs", "text", "runs", hint=RUN.folder.hint, since=2
)
RUNS_OVERWRITE = switch_field(
    "RunsReplace", RUNS_TAB, "Overwrite a run if its inputs have changed", since=2
)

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
    EQUITY_SHOCK,
    LIKE,
    TAU1,
    MRP_OVERRIDE,
    MRP_FORMULA,
    *PARAMETER_FIELDS.values(),
    *SUBSETS.values(),
    USE_LISTS,
    CUSTOM_LIST,
    BLENDS_GENERATED,
)
"""The fields that describe the Generate button's run."""

OTHER_FIELDS = (SCENARIO_NUMBER, *SHARED_FIELDS, BLENDS_CONVERTED, RUNS_FOLDER, RUNS_OVERWRITE)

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
