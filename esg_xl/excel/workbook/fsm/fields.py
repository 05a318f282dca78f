"""The Financial Scenario Model workbook's inputs, and when each counts."""

from dataclasses import replace

from esg_xl.excel.workbook.fields import (
    Field,
    Name,
    RunFields,
    choice,
    parameter_field,
    switch,
)
from esg_xl.excel.workbook.unused import Condition, Need
from esg_xl.jobs.fsm.flags import DEFAULTS
from esg_xl.models.fsm.parameters import CORRELATIONS, PARAMETERS
from esg_xl.models.fsm.user_scenarios import NEW_YORK
from esg_xl.numerics.philox import HIGHEST_SEED
from esg_xl.scenarios.numbering import MOST_SCENARIOS
from esg_xl.scenarios.series import FSM_SERIES, STOCKS_WITH_DIVIDENDS

INPUT_TAB, SCENARIOS_TAB, CORRELATIONS_TAB = "ModelInput", "Scenarios", "Correlations"
SCENARIO_YEARS, LATE_YEAR = 50, 20
CUSTOM, BOTH_SIZES = "Custom shifts", "Large and small stocks"

RUN = RunFields(
    INPUT_TAB,
    DEFAULTS["years"],
    {
        "separate": "A .csv file for each series",
        "draws": "Random draws",
        "econsml": "EconSML",
        "parquet": "Parquet",
        "xlsx": "Excel file, scenarios.xlsx",
    },
)
RUN.files["draws"] = RUN.files["draws"].added(2)
ITERATIONS = Field(
    "Iterations", INPUT_TAB, "Iterations", "whole", DEFAULTS["iterations"], 1, MOST_SCENARIOS
)
SAMPLING = choice(
    "Sampling", INPUT_TAB, "Sampling", {"Latin hypercube": "latin", "Monte Carlo": "monte-carlo"}
)
SEED = Field("Seed", INPUT_TAB, "Seed", "whole", DEFAULTS["seed"], 0, HIGHEST_SEED)
FIT = switch(
    "FitToCurve",
    INPUT_TAB,
    "Start from the Treasury curve",
    hint="Yes: r0 and l0 are fitted to the starting curve. Enter today's inflation as q0.",
)
PATH = Field("PathShown", INPUT_TAB, "Path shown on the tabs", "whole", 1, 1, MOST_SCENARIOS)
SERIES = {name: switch(f"Write_{name}", INPUT_TAB, name, on=True) for name in FSM_SERIES} | {
    name: switch(f"Write_{name}", INPUT_TAB, f"{name}, with dividends").added(2)
    for name in STOCKS_WITH_DIVIDENDS
}

_NEW_YORK_WORDS = (
    "level",
    "rising",
    "up, then down",
    "pop up",
    "falling",
    "down, then up",
    "pop down",
)
RATE_SCENARIO = choice(
    "RateScenario",
    SCENARIOS_TAB,
    "Nominal rates",
    {"Stochastic": None}
    | {
        f"NY {n[2:]} {w.replace(',', '')}": n
        for n, w in zip(NEW_YORK, _NEW_YORK_WORDS, strict=True)
    }
    | {CUSTOM: "custom"},
)
INFLATION_SCENARIO = choice(
    "InflationScenario", SCENARIOS_TAB, "Inflation", {"Stochastic": False, "As listed": True}
)
EQUITY_SCENARIO = choice(
    "EquityScenario",
    SCENARIOS_TAB,
    "Equity returns",
    {"Stochastic": None, "Large stocks only": "large", BOTH_SIZES: "both"},
)
RATE_SHIFTS = Field("RateShifts", SCENARIOS_TAB, "Rate shift", "rate", None, -0.3, 0.3)
INFLATION_RATES = Field("InflationRates", SCENARIOS_TAB, "Inflation", "rate", None, -0.3, 0.3)
EQUITY_RETURNS = Field(
    "EquityReturns", SCENARIOS_TAB, "Equity return", "rate", None, -0.9999, 0.9999
)
LATE_EQUITY = replace(
    EQUITY_RETURNS,
    name="LateEquityReturn",
    label=f"Years {LATE_YEAR}+",
    hint=f"The equity return of every year from year {LATE_YEAR} on. Leave those years blank.",
    since=2,
)
SCENARIO_YEAR = Name("ScenarioYears", SCENARIOS_TAB)

PARAMETER_FIELDS = {
    p.name: parameter_field(p, CORRELATIONS_TAB if p.group == CORRELATIONS else INPUT_TAB)
    for p in PARAMETERS
}


def _only_when(names: str, *needs: Need) -> Condition:
    """The model warns of its own parameters, at every door alike."""
    return Condition([PARAMETER_FIELDS[name] for name in names.split()], needs, warns=False)


_EQUITY_FIXED = Need(EQUITY_SCENARIO, *list(EQUITY_SCENARIO.choices)[1:])
CONDITIONS = (
    Condition([RUN.start, RUN.curve], [Need(FIT, "Yes")], warns=False),
    Condition([RATE_SHIFTS], [Need(RATE_SCENARIO, CUSTOM)], warns=False),
    Condition([INFLATION_RATES], [Need(INFLATION_SCENARIO, "As listed")], warns=False),
    Condition([EQUITY_RETURNS, LATE_EQUITY], [_EQUITY_FIXED], warns=False),
    _only_when("r0 l0", Need(FIT, "No")),
    _only_when("min_q", Need(PARAMETER_FIELDS["bound_q"], "Yes")),
    _only_when("min_r", Need(PARAMETER_FIELDS["bound_r"], "Yes")),
    _only_when("bound_q min_q", Need(INFLATION_SCENARIO, "Stochastic")),
    _only_when("bound_r min_r", Need(RATE_SCENARIO, "Stochastic")),
)
