"""The Financial Scenario Model workbook's named cells, and when each input counts."""

from dataclasses import replace
from typing import cast

from esg_xl.core.values import HIGHEST_RATE
from esg_xl.excel.workbook.conditions import Condition, Need
from esg_xl.excel.workbook.fields import (
    FIRST_TABS,
    SHARED_FIELDS,
    Field,
    Name,
    RunFields,
    choice_field,
    parameter_field,
    switch_field,
)
from esg_xl.jobs.fsm.options import FSM_DEFAULTS
from esg_xl.models.fsm.parameters import CORRELATIONS, PARAMETERS
from esg_xl.numerics.philox import HIGHEST_SEED
from esg_xl.scenarios.numbering import MOST_SCENARIOS
from esg_xl.scenarios.series import FSM_SERIES, STOCKS_WITH_DIVIDENDS

INPUT_TAB = FIRST_TABS["fsm"]
CORRELATIONS_TAB = "Correlations"
SCENARIOS_TAB = "Scenarios"
PROCESSES_TAB = "StochProcs"

# The ModelInput and Correlations tabs.

RUN = RunFields(
    INPUT_TAB,
    cast(int, FSM_DEFAULTS.years),
    {
        "separate": "A .csv file for each series",
        "draws": "Random draws",
        "econsml": "EconSML",
        "parquet": "Parquet",
        "xlsx": "Excel file, scenarios.xlsx",
    },
)
RUN.start = replace(RUN.start, may_be_blank=True)  # This model can start from a curve alone.
RUN.files["draws"] = replace(RUN.files["draws"], since=2)

ITERATIONS = Field(
    "Iterations",
    INPUT_TAB,
    "Iterations",
    "whole",
    cast(int, FSM_DEFAULTS.iterations),
    low=1,
    high=MOST_SCENARIOS,
    option="iterations",
)
SAMPLING = choice_field(
    "Sampling",
    INPUT_TAB,
    "Sampling",
    {"Latin hypercube": "latin", "Monte Carlo": "monte-carlo"},
    option="sampling",
)
SEED = Field(
    "Seed",
    INPUT_TAB,
    "Seed",
    "whole",
    cast(int, FSM_DEFAULTS.seed),
    high=HIGHEST_SEED,
    option="seed",
)
FIT = switch_field(
    "FitToCurve",
    INPUT_TAB,
    "Start from the Treasury curve",
    hint="With Yes, r0 and l0 are fitted to the starting curve. Enter today's inflation as q0.",
)
PATH = Field(
    "PathShown", INPUT_TAB, "Path shown on the tabs", "whole", default=1, low=1, high=MOST_SCENARIOS
)
_USUAL_SERIES = {
    name: switch_field(f"Write_{name}", INPUT_TAB, name, on=True) for name in FSM_SERIES
}
_SERIES_ON_REQUEST = {
    name: switch_field(f"Write_{name}", INPUT_TAB, f"{name}, with dividends", since=2)
    for name in STOCKS_WITH_DIVIDENDS
}
SERIES = _USUAL_SERIES | _SERIES_ON_REQUEST
"""The switch that has each series written."""
PARAMETER_FIELDS = {
    parameter.name: parameter_field(
        parameter, CORRELATIONS_TAB if parameter.group == CORRELATIONS else INPUT_TAB
    )
    for parameter in PARAMETERS
}

# The Scenarios tab, where the user may fix the path of rates, inflation or equity returns.

SCENARIO_YEARS = 50
LATE_YEAR = 20
STOCHASTIC = "Stochastic"
CUSTOM_SHIFTS = "Custom shifts"
AS_LISTED = "As listed"
LARGE_STOCKS = "Large stocks only"
BOTH_SIZES = "Large and small stocks"
NEW_YORK_ENTRIES = {
    "ny1": "NY 1 level",
    "ny2": "NY 2 rising",
    "ny3": "NY 3 up then down",
    "ny4": "NY 4 pop up",
    "ny5": "NY 5 falling",
    "ny6": "NY 6 down then up",
    "ny7": "NY 7 pop down",
}
RATE_SCENARIO = choice_field(
    "RateScenario",
    SCENARIOS_TAB,
    "Nominal rates",
    {
        STOCHASTIC: None,
        **{entry: scenario for scenario, entry in NEW_YORK_ENTRIES.items()},
        CUSTOM_SHIFTS: "custom",
    },
)
INFLATION_SCENARIO = choice_field(
    "InflationScenario", SCENARIOS_TAB, "Inflation", {STOCHASTIC: False, AS_LISTED: True}
)
EQUITY_SCENARIO = choice_field(
    "EquityScenario",
    SCENARIOS_TAB,
    "Equity returns",
    {STOCHASTIC: None, LARGE_STOCKS: "large", BOTH_SIZES: "both"},
)
YEAR_LABELS = Name("ScenarioYears", SCENARIOS_TAB)
RATE_SHIFTS = Field(
    "RateShifts", SCENARIOS_TAB, "Rate shift", "rate", low=-HIGHEST_RATE, high=HIGHEST_RATE
)
INFLATION_RATES = Field(
    "InflationRates", SCENARIOS_TAB, "Inflation", "rate", low=-HIGHEST_RATE, high=HIGHEST_RATE
)
EQUITY_RETURNS = Field(
    "EquityReturns", SCENARIOS_TAB, "Equity return", "rate", low=-0.9999, high=0.9999
)
LATE_EQUITY = replace(
    EQUITY_RETURNS,
    name="LateEquityReturn",
    label=f"Years {LATE_YEAR}+",
    hint=f"This equity return applies to every year from year {LATE_YEAR} on. Leave those years "
    "blank below.",
    since=2,
)

# The tabs that show one path. Run and Refresh fill them.

PROCESSES = Name("Processes", PROCESSES_TAB)
"""The month, q, r, l and the correlated normals. They are formulas, but values in format 1."""
PATH_NORMALS = Name("PathNormals", PROCESSES_TAB, since=2)
PATH_FACTS = Name("PathFacts", PROCESSES_TAB, since=2)
PATH_OF = Name("PathOf", PROCESSES_TAB)
YIELDS = Name("Yields", "OutputIntRates")
OTHER_SERIES = Name("OtherSeries", "OtherOutput")
TERM_STRUCTURE = Name("TermStructure", "InitTermStructure")

GENERATE_FIELDS = (
    *RUN.all(),
    ITERATIONS,
    SAMPLING,
    SEED,
    FIT,
    PATH,
    *SERIES.values(),
    RATE_SCENARIO,
    INFLATION_SCENARIO,
    EQUITY_SCENARIO,
    RATE_SHIFTS,
    INFLATION_RATES,
    EQUITY_RETURNS,
    LATE_EQUITY,
    *PARAMETER_FIELDS.values(),
)
"""The fields that describe the Run button's run."""
OTHER_FIELDS = SHARED_FIELDS


def _parameters_need(need: Need, *names: str) -> Condition:
    """Return a condition on parameters. It gives no warning, because the model gives its own."""
    return Condition([PARAMETER_FIELDS[name] for name in names], [need], warns=False)


HAS_CUSTOM_SHIFTS = Need(RATE_SCENARIO, CUSTOM_SHIFTS)
HAS_FIXED_INFLATION = Need(INFLATION_SCENARIO, AS_LISTED)
HAS_FIXED_EQUITY = Need(EQUITY_SCENARIO, LARGE_STOCKS, BOTH_SIZES)
# The form words its own warnings for the first four.
CONDITIONS = (
    Condition([RUN.start, RUN.curve], [Need(FIT, "Yes")], warns=False),
    Condition([RATE_SHIFTS], [HAS_CUSTOM_SHIFTS], warns=False),
    Condition([INFLATION_RATES], [HAS_FIXED_INFLATION], warns=False),
    Condition([EQUITY_RETURNS, LATE_EQUITY], [HAS_FIXED_EQUITY], warns=False),
    _parameters_need(Need(FIT, "No"), "r0", "l0"),
    _parameters_need(Need(PARAMETER_FIELDS["bound_q"], "Yes"), "min_q"),
    _parameters_need(Need(PARAMETER_FIELDS["bound_r"], "Yes"), "min_r"),
    _parameters_need(Need(INFLATION_SCENARIO, STOCHASTIC), "bound_q", "min_q"),
    _parameters_need(Need(RATE_SCENARIO, STOCHASTIC), "bound_r", "min_r"),
)
