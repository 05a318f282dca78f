"""The table of options of the Financial Scenario Model."""

from dataclasses import dataclass

from esg_xl.core.values import UserValue
from esg_xl.jobs.options import Kept, ModelInputs, ValueForm, option, switch


@dataclass(frozen=True, kw_only=True)
class FsmInputs(ModelInputs):
    """The inputs of `esg-xl fsm` that shape the numbers, as the user gave them."""

    model = "fsm"
    subject = "the fsm model"

    iterations: UserValue = option(ValueForm.WHOLE, "N", "How many paths. Default: 5,000.")
    sampling: UserValue = option(
        ValueForm.CHOICE,
        "METHOD",
        "latin (default) or monte-carlo.",
        choices=("latin", "monte-carlo"),
    )
    inflation: UserValue = option(
        ValueForm.RATE, "RATE", "Today's inflation. Default: 2.5%.", kept=Kept.BY_RULE
    )
    rate_scenario: UserValue = option(
        ValueForm.LIST, "SHIFTS", "ny1 to ny7, or yearly shifts like 1%,2%,3%."
    )
    inflation_scenario: UserValue = option(
        ValueForm.LIST, "RATES", "Yearly inflation, like 3%,6%,4%. The last continues."
    )
    equity_scenario: UserValue = option(
        ValueForm.LIST, "RETURNS", "Large stocks' returns by year, like 10=-50%,20+=5%."
    )
    small_stocks_too: UserValue = switch(
        "Apply the equity scenario to small stocks as well.", kept=Kept.BY_RULE
    )


FSM_DEFAULTS = FsmInputs(
    iterations=5000, years=50, seed=0, sampling="latin", step="monthly", small_stocks_too=False
)
