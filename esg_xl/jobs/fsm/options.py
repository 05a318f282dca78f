"""The table of options of the Financial Scenario Model."""

from dataclasses import dataclass

from esg_xl.core.values import UserValue
from esg_xl.jobs.options import Kept, ModelInputs, ValueForm, option, switch


@dataclass(frozen=True, kw_only=True)
class FsmInputs(ModelInputs):
    """The inputs of `esg-xl fsm` that shape the numbers, as the user gave them."""

    model = "fsm"
    subject = "the fsm model"

    iterations: UserValue = option(
        ValueForm.WHOLE, "N", "The number of paths to generate. Default: 5,000."
    )
    sampling: UserValue = option(
        ValueForm.CHOICE,
        "METHOD",
        "How to draw the random numbers: latin (the default) or monte-carlo.",
        choices=("latin", "monte-carlo"),
    )
    inflation: UserValue = option(
        ValueForm.RATE, "RATE", "Today's inflation. Default: 2.5%.", kept=Kept.BY_RULE
    )
    rate_scenario: UserValue = option(
        ValueForm.LIST,
        "SHIFTS",
        "Fix the nominal rates: ny1 to ny7 for a New York scenario, or a shift for each year, "
        "like 1%,2%,3%.",
    )
    inflation_scenario: UserValue = option(
        ValueForm.LIST,
        "RATES",
        "Fix inflation with a rate for each year, like 3%,6%,4%. The last rate continues.",
    )
    equity_scenario: UserValue = option(
        ValueForm.LIST,
        "RETURNS",
        "Fix the returns of large stocks in some years, like 10=-50%,20+=5%.",
    )
    small_stocks_too: UserValue = switch(
        "Apply the equity scenario to small stocks as well.", kept=Kept.BY_RULE
    )


FSM_DEFAULTS = FsmInputs(
    iterations=5000, years=50, seed=0, sampling="latin", step="monthly", small_stocks_too=False
)
