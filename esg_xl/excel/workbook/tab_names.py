"""The names of the workbooks' tabs. They stand apart so that the table of buttons loads quickly."""

from esg_xl.treasury.history import HISTORY_TAB

# The Academy workbook. The first seven are the tabs that the Academy's own workbook has.
GENERATOR = "Scenario Generator"
SINGLE = "Single Scenario"
SUBSETS = "Scenario Subsets"
PARAMETERS = "Parameters"
MRP = "MRP"
HISTORY = HISTORY_TAB
SHOCKS = "Test Shocks"
BLENDS = "Blends"
CONVERT = "Convert"
RUNS = "Runs"
RESULTS = "Results"
EXCLUSION = "Exclusion Test"
ASSETS = "Assets"
EARNED_RATES = "Earned Rates"
SCENARIO_RESERVES = "Scenario Reserves"
RESERVES = "Reserves"
PHASE_IN = "Phase-in"
HELP = "Help"

FORMAT_WITH_ONE_RESERVES_TAB = 2
"""In this format, the exclusion test, the assets and the scenario reserves are on RESERVES."""

# The tabs of the Financial Scenario Model's workbook that have buttons of their own.
FSM_INPUT = "ModelInput"
FSM_PROCESSES = "StochProcs"
