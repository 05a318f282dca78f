"""The named cells of the tabs that turn a projection system's results into a reserve."""

from dataclasses import replace
from typing import NamedTuple

from esg_xl.analysis.reserves import DEFAULT_LIMIT
from esg_xl.analysis.tail import DEFAULT_LEVEL
from esg_xl.excel.workbook import tab_names as tabs
from esg_xl.excel.workbook.conditions import Condition, Need
from esg_xl.excel.workbook.fields import Field, Name, choice_field, month_field, text_field

VM_20 = "VM-20"
VM_21 = "VM-21"
VM_22 = "VM-22"
_MOST_MONEY = 1e15
_HIGHEST_LEVEL = 0.9999


def _amount(name: str, tab: str, label: str, hint: str = "") -> Field:
    """Return a field of format 3 for an amount of money, which may be negative."""
    return Field(
        name,
        tab,
        label,
        "number",
        low=-_MOST_MONEY,
        high=_MOST_MONEY,
        hint=hint,
        may_be_blank=True,
        since=3,
    )


def _bases(*bases: str) -> dict[str, str]:
    return {basis: basis.lower() for basis in bases}


# The Exclusion Test tab.

TEST_BASIS = choice_field("ExclusionBasis", tabs.EXCLUSION, "Basis", _bases(VM_20, VM_22), since=3)
TEST_NUMBERS = Name("ExclusionScenarios", tabs.EXCLUSION, since=2, earlier_tab=tabs.RESERVES)
TEST_RESERVES = replace(
    _amount(
        "ExclusionReserves",
        tabs.EXCLUSION,
        "A reserve",
        "VM-20 takes the adjusted deterministic reserve from your projection system. VM-22 takes "
        "the adjusted scenario reserve.",
    ),
    since=2,
    earlier_tab=tabs.RESERVES,
)
TEST_LOWERED = _amount(
    "ExclusionLowered",
    tabs.EXCLUSION,
    "A reserve",
    "For VM-22 only: the reserve with future mortality improvement lowered by 1%.",
)
TEST_RAISED = _amount(
    "ExclusionRaised",
    tabs.EXCLUSION,
    "A reserve",
    "For VM-22 only: the reserve with future mortality improvement raised by 1%.",
)
TEST_COLUMNS = (TEST_RESERVES, TEST_LOWERED, TEST_RAISED)
BENEFITS = Field(
    "ExclusionBenefits",
    tabs.EXCLUSION,
    "c: present value of benefits",
    "number",
    high=_MOST_MONEY,
    hint="The present value of benefits in scenario 9, net of reinsurance.",
    since=2,
    earlier_tab=tabs.RESERVES,
)
RATIO_LIMIT = Field(
    "ExclusionLimit",
    tabs.EXCLUSION,
    "Limit",
    "rate",
    DEFAULT_LIMIT,
    high=1,
    hint="For VM-22, type the lesser of 6% and your company's materiality standard.",
    since=2,
    earlier_tab=tabs.RESERVES,
)

# The Assets and Earned Rates tabs.

_FILE_HINT = "A CSV or Excel file. Leave this cell blank if you paste the table below."
ASSETS = Name("PastedAssets", tabs.ASSETS, since=2, earlier_tab=tabs.RESERVES)
ASSETS_FILE = text_field("AssetsFile", tabs.ASSETS, "File of assets", hint=_FILE_HINT, since=3)
EARNED_RATES = Name("PastedEarnedRates", tabs.EARNED_RATES, since=3)
EARNED_RATES_FILE = text_field(
    "EarnedRatesFile", tabs.EARNED_RATES, "File of earned rates", hint=_FILE_HINT, since=3
)

# The Scenario Reserves tab.

BASIS = choice_field(
    "ReservesBasis", tabs.SCENARIO_RESERVES, "Basis", _bases(VM_20, VM_21, VM_22), since=3
)
RESERVES_SET = replace(
    text_field(
        "ReservesSet",
        tabs.SCENARIO_RESERVES,
        "Scenario set",
        hint="The folder of the set that your projection system ran. If this cell is blank, the "
        "output folder on the Scenario Generator tab is used.",
        since=2,
    ),
    earlier_tab=tabs.RESERVES,
)
CASH_VALUE = _amount(
    "CashValue",
    tabs.SCENARIO_RESERVES,
    "Cash surrender value",
    "The cash surrender value of the group of contracts at the valuation date.",
)
PIMR = _amount(
    "PretaxIMR",  # Excel could take a name of a few letters for a column.
    tabs.SCENARIO_RESERVES,
    "PIMR",
    "The pre-tax interest maintenance reserve at the valuation date.",
)
SCENARIO_RESERVES = Name(
    "ScenarioReserves", tabs.SCENARIO_RESERVES, since=2, earlier_tab=tabs.RESERVES
)
RESERVES_OF = Name("ScenarioReservesOf", tabs.SCENARIO_RESERVES, since=2, earlier_tab=tabs.RESERVES)
NOTHING_CALCULATED = "Nothing has been calculated yet."

# The button records what it used, so that a formula can say when the reserves are out of date.
ASSETS_SUM = Name("AssetsSum", tabs.SCENARIO_RESERVES, since=2, earlier_tab=tabs.RESERVES)
EARNED_RATES_SUM = Name("EarnedRatesSum", tabs.SCENARIO_RESERVES, since=3)
INPUTS_USED = Name("ReservesInputsUsed", tabs.SCENARIO_RESERVES, since=3)
RECORDED_INPUTS = (BASIS, RESERVES_SET, CASH_VALUE, PIMR, ASSETS_FILE, EARNED_RATES_FILE)
"""The fields whose values INPUTS_USED holds, from the top down."""

# The Reserves tab.

RESULTS = Name("PastedResults", tabs.RESERVES, since=2)
EARLIER_RESULTS = Name("EarlierResults", tabs.RESERVES, since=3)
CTE_LEVEL = Field(
    "CteLevel", tabs.RESERVES, "CTE level", "rate", DEFAULT_LEVEL, high=_HIGHEST_LEVEL, since=2
)
SECOND_LEVEL = Field(
    "SecondCteLevel",
    tabs.RESERVES,
    "Second CTE level",
    "rate",
    0.98,
    high=_HIGHEST_LEVEL,
    hint="Leave this cell blank if you want only one level.",
    may_be_blank=True,
    since=3,
)
SMALLER_IS_WORSE = choice_field(
    "WorseResults", tabs.RESERVES, "Worse results are", {"Larger": False, "Smaller": True}, since=2
)

# The Phase-in tab.


class PhasedReserve(NamedTuple):
    """The three amounts that the phase-in of one reserve needs."""

    current: Field
    on_goes: Field
    on_academy: Field


def _phased_reserve(kind: str) -> PhasedReserve:
    return PhasedReserve(
        _amount(f"{kind}Reserve", tabs.PHASE_IN, "D: reserve at the valuation date"),
        _amount(f"{kind}OnGoes", tabs.PHASE_IN, "R1: reserve at 1 January 2026, on GOES"),
        _amount(
            f"{kind}OnAcademy",
            tabs.PHASE_IN,
            "R2: reserve at 1 January 2026, on the Academy's scenarios",
        ),
    )


PHASE_IN_DATE = month_field(
    "PhaseInDate",
    tabs.PHASE_IN,
    "Valuation date (YYYYMM)",
    hint="For 31 March 2026, type 202603.",
    option="",
    since=3,
)
PHASED_STOCHASTIC = _phased_reserve("Stochastic")
PHASED_DETERMINISTIC = _phased_reserve("Deterministic")

FIELDS = (
    TEST_BASIS,
    *TEST_COLUMNS,
    BENEFITS,
    RATIO_LIMIT,
    *RECORDED_INPUTS,
    CTE_LEVEL,
    SECOND_LEVEL,
    SMALLER_IS_WORSE,
    PHASE_IN_DATE,
    *PHASED_STOCHASTIC,
    *PHASED_DETERMINISTIC,
)
TABLES = (ASSETS, EARNED_RATES, RESULTS, EARLIER_RESULTS)

USES_EARNED_RATES = Need(BASIS, VM_21, VM_22)
HAS_48_RUNS = Need(TEST_BASIS, VM_22)
BASIS_CONDITION = Condition([CASH_VALUE, PIMR, EARNED_RATES_FILE], [USES_EARNED_RATES])
TEST_CONDITION = Condition([TEST_LOWERED, TEST_RAISED], [HAS_48_RUNS])
