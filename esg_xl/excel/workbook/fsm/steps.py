"""The model's monthly steps as worksheet formulas, a column of StochProcs each."""

from typing import NamedTuple

from esg_xl.excel.workbook.fsm import fields
from esg_xl.models.fsm.parameters import SHOCKS, SIZES
from esg_xl.models.fsm.processes import WORST_MONTH


class Step(NamedTuple):
    """A column. In its formulas, {q} is the cell of column q in this row and {q_} the one above;
    {r0} and the like are cells of the blocks on the right, or of the Scenarios tab."""

    group: str
    heading: str
    style: str
    at_start: str
    later: str


def _reverting(name: str, speed: str, level: str, sigma: str, shock: str) -> str:
    return f"{name}+{speed}*({level}-{name})/12+{sigma}*SQRT(1/12)*{{e_{shock}}}"


def _bounded(formula: str, switch: str, lowest: str) -> str:
    return f'IF({switch}="Yes",MAX({formula},{lowest}),{formula})'


def _stocks(size: str) -> dict[str, Step]:
    p, group = f"p_{size}_", f"{size.title()} stocks"
    chance = f"NORMSDIST({{e_{size}_switch}})"
    drawn = "+".join(
        (
            "{short_}/12",
            f"IF({{{size}_high}}=1,{p}mean_high,{p}mean_low)",
            f"IF({{{size}_high}}=1,{p}sigma_high,{p}sigma_low)*{{e_{size}_return}}",
        )
    )
    fixed = "ISNUMBER({equity})"
    if size == "small":
        fixed = f'AND({fixed},EquityScenario="{fields.BOTH_SIZES}")'
    return {
        f"{size}_high": Step(
            group,
            "Volatile regime",
            "whole",
            f"IF({chance}<{p}p_low_high/({p}p_low_high+{p}p_high_low),1,0)",
            f"IF({{{size}_high_}}=1,IF({chance}<{p}p_high_low,0,1),IF({chance}<{p}p_low_high,1,0))",
        ),
        f"{size}_return": Step(
            group,
            "Month's return",
            "fine_rate",
            "",
            f"IF({fixed},(1+{{equity}})^(1/12)-1,MAX({drawn},{WORST_MONTH}))",
        ),
        f"{size}_stocks": Step(
            group, "Wealth", "decimal", "1", f"{{{size}_stocks_}}*(1+{{{size}_return}})"
        ),
        f"{size}_total": Step(
            group,
            "With dividends",
            "decimal",
            "1",
            f"{{{size}_total_}}*(1+{{{size}_return}}+{{dividend_yield_}}/12)",
        ),
    }


_RATES, _FIXED, _OTHER = "Inflation and real rates", "Scenarios", "Other series"
_IMPLIED = (
    f'IF(RateScenario="Stochastic",{{q}}+{{r}},IF(RateScenario="{fields.CUSTOM}",'
    "{short0}+{shift},MAX({short0}+{shift},{floor})))"
)
_SHORT = _bounded("{implied}", "p_no_negative_nominal", "0")
_DRAWN_Q = _reverting("{q_}", "p_kappa_q", "p_mu_q", "p_sigma_q", "inflation")
_DRAWN_R = _reverting("{r_}", "p_kappa_r", "{l_}", "p_sigma_r", "real_rate")
STEPS = {
    "q": Step(
        _RATES,
        "Inflation q",
        "fine_rate",
        "p_q0",
        f"IF(ISNUMBER({{given_q}}),{{given_q}},{_bounded(_DRAWN_Q, 'p_bound_q', 'p_min_q')})",
    ),
    "r": Step(
        _RATES,
        "Real rate r",
        "fine_rate",
        'IF(FitToCurve="Yes",{r0},p_r0)',
        _bounded(_DRAWN_R, "p_bound_r", "p_min_r"),
    ),
    "l": Step(
        _RATES,
        "Its level l",
        "fine_rate",
        'IF(FitToCurve="Yes",{l0},p_l0)',
        _reverting("{l_}", "p_kappa_l", "p_mu_l", "p_sigma_l", "real_level"),
    ),
    **{
        f"e_{shock}": Step(
            "Correlated normals e. Month 0's choose the stocks' first regimes.",
            shock,
            "decimal",
            *[f"SUMPRODUCT({{factor_{shock}}},{{normals}})"] * 2,
        )
        for shock in SHOCKS
    },
    "year": Step(_FIXED, "Year", "whole", "0", "INT(({month}+11)/12)"),
    "given_q": Step(
        _FIXED,
        "Inflation",
        "fine_rate",
        '""',
        'IF(InflationScenario="Stochastic","",IF(ISNUMBER({typed_q}),{typed_q},{given_q_}))',
    ),
    "shift": Step(
        _FIXED,
        "Rate shift",
        "fine_rate",
        "0",
        f'IF(RateScenario="{fields.CUSTOM}",IF(ISNUMBER({{typed_shift}}),{{typed_shift}},{{shift_}}),'
        "{gradual}*MIN({year},10)+{and_back}*MAX(MIN({year},10-{year}),0)+{at_once})",
    ),
    "equity": Step(
        _FIXED,
        "Equity return",
        "fine_rate",
        "",
        'IF(EquityScenario="Stochastic","",IF(ISNUMBER({typed_equity}),{typed_equity},'
        f'IF(AND({{year}}>={fields.LATE_YEAR},ISNUMBER(LateEquityReturn)),LateEquityReturn,"")))',
    ),
    "implied": Step("Nominal short rate", "Before any ban", "fine_rate", _IMPLIED, _IMPLIED),
    "short": Step("Nominal short rate", "In use", "fine_rate", _SHORT, _SHORT),
    **{name: step for size in SIZES for name, step in _stocks(size).items()},
    "dividend_yield": Step(
        _OTHER,
        "Dividend yield",
        "fine_rate",
        "p_y0",
        "EXP("
        + _reverting("LN({dividend_yield_})", "p_kappa_y", "LN(p_mu_y)", "p_sigma_y", "dividend")
        + ")",
    ),
    "real_estate": Step(
        _OTHER,
        "Real estate",
        "fine_rate",
        "p_re0",
        _reverting("{real_estate_}", "p_kappa_re", "p_mu_re", "p_sigma_re", "real_estate"),
    ),
    "unemployment": Step(
        _OTHER,
        "Unemployment",
        "fine_rate",
        "p_u0",
        "MAX(p_mu_u+p_phi_u*({unemployment_}-p_mu_u)+p_alpha_u*({q}-{q_})"
        "+p_sigma_u*{e_unemployment},0)",
    ),
}
