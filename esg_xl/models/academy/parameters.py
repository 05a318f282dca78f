"""Every parameter of the Academy generator, with its prescribed value."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from esg_xl.core.errors import InputError
from esg_xl.core.parameters import (
    Parameter,
    ParameterKind,
    ParameterTable,
    Row,
    correlation_parameters,
    declare,
)
from esg_xl.scenarios.series import BONDS, EQUITIES

# Each equity fund has a shock to its volatility and one to its return. A bond fund has one shock.
FUND_SHOCKS = (*(name for fund in EQUITIES for name in (f"{fund}_vol", fund)), *BONDS)


# fmt: off
_RATES: tuple[Row, ...] = (
    ("Tau1", None, 0.0001, 0.3, "rate", "Mean reversion point of the 20-year rate"),
    ("Beta1", 0.00509, 0, 1, "number", "Monthly mean reversion of the log long rate"),
    ("Theta", 1.0, 0, 5, "number", "Power of the long rate in the spread's volatility"),
    ("Tau2", 0.01, -0.1, 0.1, "rate", "Target spread, 20-year less 1-year"),
    ("Beta2", 0.02685, 0, 1, "number", "Monthly mean reversion of the spread"),
    ("Sigma2", 0.04148, 0, 1, "number", "Volatility of the spread"),
    ("Tau3", 0.0287, 0.0001, 1, "rate", "Target monthly volatility of the log long rate"),
    ("Beta3", 0.04001, 0, 1, "number", "Monthly mean reversion of the log volatility"),
    ("Sigma3", 0.11489, 0, 5, "number", "Volatility of the log volatility"),
    ("Correl12", -0.19197, -1, 1, "number", "Correlation of the long rate and spread shocks"),
    ("Correl13", 0.0, -1, 1, "number", "Correlation of the long rate and volatility shocks"),
    ("Correl23", 0.0, -1, 1, "number", "Correlation of the spread and volatility shocks"),
    ("Psi", 0.25164, -5, 5, "number", "Pull of the curve's steepness on the long rate"),
    ("Phi", 0.0002, -1, 1, "number", "Pull of the long rate's level on the spread"),
    ("Minr1", 0.0115, 0.0001, 0.3, "rate", "Lowest long rate before the month's shock"),
    ("Maxr1", 0.18, 0.0001, 1, "rate", "Highest long rate before the month's shock"),
    ("Minr2", 0.0001, 0, 0.3, "rate", "Floor on the 1-year rate"),
    ("InitialVol", 0.0287, 0.0001, 1, "rate", "Starting monthly volatility of the log long rate"),
    ("Rule2008", False, 0, 1, "switch", "Use the 2008 generator's rule for low short rates"),
    ("Threshold2008", 0.004, 0, 0.3, "rate", "2008 rule: a 1-year rate below this is replaced"),
    ("Kappa", 0.25, 0, 1, "number", "2008 rule: the replacement, as a share of the long rate"),
    ("Rule2014", False, 0, 1, "switch", "Cap last month's long rate, as until April 2016"),
)

# name, a default per fund, lowest, highest, kind, description
_PerFund = tuple[tuple[str, tuple[float, ...], float, float, ParameterKind, str], ...]
_EQUITY: _PerFund = (
    ("Tau", (0.12515, 0.14506, 0.16341, 0.20201), 0.0001, 2, "rate", "Target volatility"),
    ("Phi", (0.35229, 0.41676, 0.3632, 0.35277), 0, 1, "number", "Mean reversion of volatility"),
    ("SigmaV", (0.32645, 0.32634, 0.35789, 0.34302), 0, 5, "number", "Volatility of volatility"),
    ("A", (0.055, 0.055, 0.055, 0.055), -1, 1, "rate", "Drift at zero volatility"),
    ("B", (0.56, 0.466, 0.67, 0.715), -100, 100, "number", "Drift per unit of volatility"),
    ("C", (-0.9, -0.9, -0.95, -1.0), -100, 100, "number", "Drift per unit of variance"),
    ("Sigma0", (0.1476, 0.1688, 0.2049, 0.2496), 0.0001, 2, "rate", "Starting volatility"),
    ("SigmaMin", (0.0305, 0.0354, 0.0403, 0.0492), 0.0001, 2, "rate", "Lowest volatility"),
    ("SigmaMax", (0.3, 0.3, 0.4, 0.55), 0.0001, 5, "rate", "Volatility cap before the shock"),
    ("SigmaStar", (0.7988, 0.4519, 0.9463, 1.1387), 0.0001, 5, "rate",
     "Volatility cap after the shock"),
    ("ExclusionMedian", (0.0754, 0.0774, 0.0792, 0.0818), -0.5, 1, "rate",
     "Exclusion test median return"),
    ("ExclusionVol", (0.151, 0.1703, 0.2044, 0.2508), 0, 1, "rate",
     "Exclusion test volatility"),
)
_BOND: _PerFund = (
    ("Maturity", (0.25, 7.0, 10.0), 0.25, 30, "number", "Maturity of the reference yield, years"),
    ("Beta0", (0.08333, 0.08333, 0.08333), 0, 1, "number", "Share of a year's income a month"),
    ("Kappa", (-0.00445, -0.00153, 0.00704), -0.3, 0.3, "rate", "Spread over the reference yield"),
    ("Beta1", (-0.07148, 3.65043, 5.81293), -50, 50, "number", "Duration"),
    ("Sigma", (0.00370, 0.05239, 0.08282), 0, 1, "number", "Volatility per root of the yield"),
)

# Below the diagonal, in the order of FUND_SHOCKS.
_FUND_CORRELATIONS = (
    (),
    (-.249,),
    ( .318, -.046),
    (-.082,  .630, -.157),
    ( .625, -.123,  .259, -.063),
    (-.169,  .829, -.050,  .515, -.276),
    ( .309, -.136,  .236, -.098,  .377, -.142),
    (-.183,  .665, -.074,  .558, -.180,  .649, -.284),
    ( .023, -.120, -.066, -.105,  .034, -.106,  .026,  .034),
    ( .075,  .192,  .034,  .130,  .028,  .067,  .006, -.091,  .047),
    ( .080,  .393,  .044,  .234,  .054,  .267,  .045, -.002, -.028,  .697),
)
# fmt: on

RATE_FIELDS = tuple(row[0] for row in _RATES)
RULES = ("Rule2008", "Rule2014")
EQUITY_FIELDS = tuple(row[0] for row in _EQUITY)
BOND_FIELDS = tuple(row[0] for row in _BOND)


def _declare() -> Iterator[Parameter]:
    """Yield every parameter, in the order in which they are listed for users."""
    tau1, *others = declare("Interest rates", _RATES)
    yield replace(tau1, aliases=("MRP",))
    yield from others
    yield from _declare_funds("Equity funds", EQUITIES, _EQUITY)
    yield from _declare_funds("Bond funds", BONDS, _BOND)
    yield Parameter("FIXED.INTGOV", 0.65, 0, 1, "Share of INTGOV; the rest is LTCORP", "Blends")
    yield Parameter("BALANCED.US", 0.6, 0, 1, "Share of US; the rest is FIXED", "Blends")
    yield from correlation_parameters("Fund correlations", FUND_SHOCKS, _FUND_CORRELATIONS)


def _declare_funds(group: str, funds: Sequence[str], rows: _PerFund) -> Iterator[Parameter]:
    """Yield each fund's parameters, under names such as US.Tau."""
    for position, fund in enumerate(funds):
        for name, defaults, low, high, kind, description in rows:
            row = (name, defaults[position], low, high, kind, description)
            yield from declare(group, [row], f"{fund}.")


PARAMETERS = ParameterTable(_declare())


def check_bounds(values: Mapping[str, float]) -> None:
    """Refuse a floor that lies above its cap."""
    pairs = [("Minr1", "Maxr1")]
    pairs += [(f"{fund}.SigmaMin", f"{fund}.SigmaStar") for fund in EQUITIES]
    for floor, cap in pairs:
        if values[floor] > values[cap]:
            raise InputError(
                floor,
                f"{values[floor]:g} is above {cap}, {values[cap]:g}. Lower it or raise {cap}.",
                code="floor-above-cap",
            )
