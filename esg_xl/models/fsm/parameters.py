"""Every parameter of the Financial Scenario Model. Rates and speeds are a year unless stated."""

from collections.abc import Iterator

from esg_xl.core.parameters import Parameter, ParameterTable, Row, correlation_parameters, declare

SHOCKS = (
    "inflation",
    "real_rate",
    "real_level",
    "large_switch",
    "small_switch",
    "large_return",
    "small_return",
    "dividend",
    "real_estate",
    "unemployment",
)
CORRELATIONS = "Correlations"

# The default correlations that are not zero.
_CORRELATED = {
    ("real_level", "real_rate"): 0.5,
    ("small_switch", "large_switch"): 0.9,
    ("small_return", "large_return"): 0.95,
}

# fmt: off
_GROUPS: dict[str, tuple[Row, ...]] = {
    "Inflation": (
        ("kappa_q", 0.4, 0.001, 12, "number", "Mean reversion speed"),
        ("mu_q", 0.048, -0.3, 0.3, "rate", "Mean reversion level"),
        ("sigma_q", 0.04, 0, 0.3, "rate", "Volatility"),
        ("q0", 0.025, -0.3, 0.3, "rate", "Starting inflation"),
        ("bound_q", False, 0, 1, "switch", "Keep inflation at or above min_q"),
        ("min_q", -0.02, -0.3, 0.3, "rate", "Lower bound on inflation"),
    ),
    "Real rates": (
        ("kappa_r", 1.0, 0.001, 12, "number", "Speed at which the short rate follows its level"),
        ("sigma_r", 0.01, 0, 0.3, "rate", "Volatility of the short rate"),
        ("r0", 0.01, -0.3, 0.3, "rate", "Starting short rate"),
        ("kappa_l", 0.1, 0.001, 12, "number", "Mean reversion speed of the level"),
        ("mu_l", 0.028, -0.3, 0.3, "rate", "Long-term mean of the level"),
        ("sigma_l", 0.0165, 0, 0.3, "rate", "Volatility of the level"),
        ("l0", 0.025, -0.3, 0.3, "rate", "Starting level"),
        ("bound_r", False, 0, 1, "switch", "Keep the short real rate at or above min_r"),
        ("min_r", -0.02, -0.3, 0.3, "rate", "Lower bound on the short real rate (unconfirmed)"),
        ("no_negative_nominal", False, 0, 1, "switch", "Raise real rates so nominal ones are >= 0"),
    ),
    "Dividend yield": (
        ("y0", 0.015, 0.0001, 0.3, "rate", "Starting yield"),
        ("sigma_y", 0.13, 0, 1, "number", "Volatility of its logarithm (fitted)"),
        ("kappa_y", 0.0, 0, 12, "number", "Mean reversion speed of its logarithm; 0 is a walk"),
        ("mu_y", 0.015, 0.0001, 0.3, "rate", "Mean reversion level, if any (unconfirmed)"),
    ),
    "Real estate": (
        ("kappa_re", 1.2, 0, 12, "number", "Mean reversion speed (unconfirmed)"),
        ("mu_re", 0.023, -0.3, 0.3, "rate", "Mean quarterly return (unconfirmed)"),
        ("sigma_re", 0.013, 0, 0.3, "rate", "Volatility (unconfirmed)"),
        ("re0", 0.023, -0.3, 0.3, "rate", "Starting quarterly return (unconfirmed)"),
    ),
    "Unemployment": (
        ("mu_u", 0.061, 0, 0.3, "rate", "Mean rate"),
        ("phi_u", 0.13, -1, 1, "number", "Share of the gap from the mean left after a month"),
        ("alpha_u", -0.72, -10, 10, "number", "Response to the month's change in inflation"),
        ("sigma_u", 0.0076, 0, 0.3, "rate", "Monthly volatility"),
        ("u0", 0.061, 0, 0.3, "rate", "Starting rate (unconfirmed)"),
    ),
}
# Each row holds the default for large stocks. The default for small stocks follows the row.
_STOCK_ROWS: tuple[tuple[Row, float], ...] = (
    (("mean_low", 0.008, -0.3, 0.3, "rate", "Monthly excess return, calm regime"), 0.010),
    (("sigma_low", 0.039, 0, 1, "rate", "Monthly volatility, calm regime"), 0.052),
    (("mean_high", -0.011, -0.3, 0.3, "rate", "Monthly excess return, volatile regime"), 0.003),
    (("sigma_high", 0.113, 0, 1, "rate", "Monthly volatility, volatile regime"), 0.166),
    (("p_low_high", 0.011, 0, 1, "number", "Monthly probability of turning volatile"), 0.024),
    (("p_high_low", 0.059, 0, 1, "number", "Monthly probability of turning calm"), 0.100),
)
# fmt: on

SIZES = ("large", "small")
PROCESS_FIELDS = tuple(row[0] for rows in _GROUPS.values() for row in rows)
STOCK_FIELDS = tuple(row[0] for row, _ in _STOCK_ROWS)


def _declare() -> Iterator[Parameter]:
    """Yield every parameter, in the order in which they are listed for users."""
    for group, rows in _GROUPS.items():
        yield from declare(group, rows)
    yield from declare("Large stocks", [row for row, _ in _STOCK_ROWS], "large.")
    small = [(row[0], default, *row[2:]) for row, default in _STOCK_ROWS]
    yield from declare("Small stocks", small, "small.")
    matrix = [[_CORRELATED.get((row, column), 0.0) for column in SHOCKS] for row in SHOCKS]
    yield from correlation_parameters(CORRELATIONS, SHOCKS, matrix)


PARAMETERS = ParameterTable(_declare())
