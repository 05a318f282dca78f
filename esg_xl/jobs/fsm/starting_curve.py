"""The model's starting curve: fitted to Treasury's, and shown beside it."""

import math
from collections.abc import Mapping

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, warning
from esg_xl.core.parameters import Values
from esg_xl.core.tables import Table, rate
from esg_xl.core.values import percent
from esg_xl.models.fsm.generator import FsmGenerator
from esg_xl.models.fsm.parameters import PARAMETERS
from esg_xl.models.fsm.yields import fit_real_rates, starting_curve, term_structure
from esg_xl.scenarios.series import FSM_TERMS
from esg_xl.treasury.curves import LABELS, Curve
from esg_xl.treasury.spot import spot_rates

FITTED = ("r0", "l0")

# Two starting values cannot match six yields. On curves near the model's own long-term level they
# come within this.
POOR_FIT = 0.0025


def zero_yields(par: Curve) -> dict[str, float]:
    """Return Treasury's curve as continuous zero yields, at the maturities that the model has."""
    spot = dict(zip(LABELS, spot_rates(np.array(par))[0].tolist(), strict=True))
    return {label: round(math.log1p(spot[label]), 12) for label in FSM_TERMS if label in spot}


def fit(values: Values, actual: Mapping[str, float]) -> Values:
    """Return the starting rates r0 and l0 that come nearest to the actual zero yields."""
    terms = dict(zip(FSM_TERMS, term_structure(values), strict=True))
    fitted = fit_real_rates(values["q0"], [terms[label] for label in actual], list(actual.values()))
    for name, value in zip(FITTED, fitted, strict=True):
        if not PARAMETERS[name].low <= value <= PARAMETERS[name].high:
            raise InputError(
                "curve",
                f"to fit this curve, {name} would have to be {percent(value)}, which is out of "
                "range. Check the curve, the inflation rate and the real rates' parameters.",
                code="cannot-fit",
            )
    return {name: round(value, 10) for name, value in zip(FITTED, fitted, strict=True)}


def misfit_warnings(values: Values, actual: Mapping[str, float]) -> list[Notice]:
    """Return a warning if the fitted curve is far from the market's zero yields."""
    implied = dict(zip(FSM_TERMS, starting_curve(values, term_structure(values)), strict=True))
    worst = max(actual, key=lambda label: abs(implied[label] - actual[label]))
    miss = implied[worst] - actual[worst]
    if abs(miss) <= POOR_FIT:
        return []
    maturity = worst.replace("y", "-year").replace("m", "-month")
    text = (
        f"The paths do not start from Treasury's curve. The fitted {maturity} yield misses the "
        f"market's by {abs(miss) * 1e4:.0f} basis points: {implied[worst]:.2%} against "
        f"{actual[worst]:.2%}. Only r0 and l0 are fitted, and the long yields lean towards mu_q + "
        f"mu_l, which is {percent(values['mu_q'] + values['mu_l'])}. Consider changing mu_q or "
        "mu_l."
    )
    return [warning("poor-fit", text)]


def starting_curve_table(model: FsmGenerator) -> Table:
    """Return the curve that the starting values imply, beside the actual one if it was given."""
    values = model.settings.parameters
    actual = model.settings.market_yields
    rows = []
    for label, term, nominal in zip(
        FSM_TERMS, model.terms, starting_curve(values, model.terms), strict=True
    ):
        implied = term.inflation(values["q0"]), term.real(values["r0"], values["l0"]), nominal
        market = actual.get(label)
        difference = None if market is None else nominal - market
        rows.append([label, *map(rate, (*implied, market, difference))])
    headings = ["Maturity", "Inflation", "Real", "Implied nominal", "Actual", "Difference"]
    note = (
        "These are continuous zero-coupon yields. The model ends at 20 years, so it does not use "
        "the 30-year rate."
    )
    return Table("Starting curve", headings, rows, note)
