"""Warn of inputs that a run's switches, scenarios or choice of series leave without effect."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from esg_xl.core.notices import Notice, warning
from esg_xl.core.parameters import correlation_name
from esg_xl.models.fsm.parameters import PROCESS_FIELDS, SHOCKS, SIZES, STOCK_FIELDS
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.scenarios.series import STOCKS_WITH_DIVIDENDS

STARTING_CURVE = "The starting curve"

_INFLATION_PARAMETERS = ("kappa_q", "mu_q", "sigma_q")
_REAL_RATE_PARAMETERS = ("kappa_r", "sigma_r", "kappa_l", "mu_l", "sigma_l")
# The first and last parameter of each process that only one series depends on.
_PARAMETER_RANGES = {
    "dividend": ("y0", "mu_y"),
    "real_estate": ("kappa_re", "re0"),
    "unemployment": ("mu_u", "u0"),
}
_NO_SERIES = "none of the chosen series depends on it"
_BY_INFLATION = "the inflation scenario fixes inflation"
_BY_RATES = "the rate scenario fixes nominal rates"


def ignored_inputs(
    settings: FsmSettings, names: Sequence[str], given: Collection[str]
) -> list[Notice]:
    """Return a warning for each input in `given` that cannot do what it says to these series."""
    dependencies = _Dependencies(settings, names)
    # An input may have several reasons. The first is the one that the user is told.
    warnings: dict[str, Notice] = {}
    for inputs, reason in dependencies.without_effect():
        for name in inputs:
            text = f"{name} is ignored, since {reason}."
            warnings.setdefault(name, warning("input-not-used", text))
    for inputs, effect in dependencies.with_limited_effect():
        for name in inputs:
            warnings.setdefault(name, warning("input-has-limited-effect", f"{name} {effect}."))
    return [warnings[name] for name in given if name in warnings]


class _Explanation(NamedTuple):
    """Some inputs, and the words that say why they do not work as usual."""

    inputs: Sequence[str]
    words: str


def _families(names: Sequence[str]) -> set[str]:
    """Return the families that series belong to, such as "nominal", "large" or "dividend"."""
    families = set()
    for name in names:
        # real_estate is the one series whose first word is not its family.
        families.add(name if name == "real_estate" else name.partition("_")[0])
        if name in STOCKS_WITH_DIVIDENDS:
            families.add("dividend")
    return families


class _Dependencies:
    """Which of the model's processes the chosen series depend on."""

    def __init__(self, settings: FsmSettings, names: Sequence[str]) -> None:
        p = settings.parameters
        user = settings.scenarios
        families = _families(names)
        self.parameters = p
        self.user = user
        self.families = families
        self.is_fitted = bool(settings.market_yields)
        self.random_stocks = {
            size
            for size in families & set(SIZES)
            if np.isnan(user.monthly_returns(size, settings.months)[1:]).any()
        }
        """The sizes of stocks that are chosen, and whose returns the user has not all fixed."""
        self.needs_curves = bool(families & {"real", "nominal"})
        self.needs_rates = self.needs_curves or bool(self.random_stocks)
        self.needs_real_path = self.needs_rates and not user.rate_scenario
        self.needs_inflation_path = bool(
            "inflation" in families
            or ("unemployment" in families and p["alpha_u"])
            or ("real" in families and (user.rate_scenario or p["no_negative_nominal"]))
            or (self.needs_real_path and ("nominal" in families or self.random_stocks))
        )
        self.has_random_inflation = self.needs_inflation_path and not user.inflation_scenario

    def without_effect(self) -> Iterator[_Explanation]:
        """Yield the inputs that have no effect at all, with the reason."""
        p = self.parameters
        for switch, bound in (("bound_q", "min_q"), ("bound_r", "min_r")):
            if not p[switch]:
                yield _Explanation([bound], f"{switch} is off")
        if self.user.inflation_scenario:
            yield _Explanation(["bound_q", "min_q"], _BY_INFLATION)
        if self.user.rate_scenario:
            yield _Explanation(["bound_r", "min_r"], _BY_RATES)
        for speed, level in (("kappa_y", "mu_y"), ("kappa_re", "mu_re")):
            if not p[speed]:
                yield _Explanation([level], f"{speed} is 0")
        if p["phi_u"] == 1:
            yield _Explanation(["mu_u"], "phi_u is 1")
        yield from self._unused_rate_inputs()
        yield from self._unused_stock_inputs()
        for family, (first, last) in _PARAMETER_RANGES.items():
            if family not in self.families:
                group = slice(PROCESS_FIELDS.index(first), PROCESS_FIELDS.index(last) + 1)
                yield _Explanation(PROCESS_FIELDS[group], _NO_SERIES)
        if not self._moving_shocks():
            yield _Explanation(["seed", "sampling"], "nothing in the chosen series is random")

    def with_limited_effect(self) -> Iterator[_Explanation]:
        """Yield the inputs that change some figures, though not as their names promise."""
        if self.user.inflation_scenario:
            effect = f"shapes only the yield curves, since {_BY_INFLATION}"
            yield _Explanation(["kappa_q", "sigma_q"], effect)
        if self.user.rate_scenario:
            effect = f"shapes only the starting curve, since {_BY_RATES}"
            yield _Explanation(_REAL_RATE_PARAMETERS, effect)
        moving = self._moving_shocks()
        for place, row in enumerate(SHOCKS):
            for column in SHOCKS[:place]:
                idle = [shock for shock in (row, column) if shock not in moving]
                if idle:
                    effect = (
                        "changes only the random numbers, not their distribution, since the "
                        f"{idle[0]} shock has no effect in this run"
                    )
                    yield _Explanation([correlation_name(row, column)], effect)

    def _needs_starting_curve(self) -> bool:
        """Return whether a chosen series depends on the whole nominal starting curve."""
        # A fit to the market uses the whole curve, and so does a New York scenario's floor.
        is_new_york = isinstance(self.user.rate_scenario, str)
        return (
            "nominal" in self.families
            or (self.needs_rates and (self.is_fitted or is_new_york))
            or (self.needs_curves and self.needs_inflation_path)
        )

    def _unused_rate_inputs(self) -> Iterator[_Explanation]:
        needs_curve = self._needs_starting_curve()
        if not self.needs_inflation_path:
            reason = _BY_RATES if self.needs_rates and self.user.rate_scenario else _NO_SERIES
            yield _Explanation(["inflation_scenario", "bound_q", "min_q"], reason)
        if not (needs_curve or self.has_random_inflation or "inflation" in self.families):
            reason = _BY_INFLATION if self.needs_inflation_path else _NO_SERIES
            yield _Explanation(_INFLATION_PARAMETERS, reason)
        if not (needs_curve or self.needs_inflation_path or self.random_stocks):
            yield _Explanation(["q0"], _NO_SERIES)
        if not (needs_curve or self.needs_real_path):
            reason = _BY_RATES if self.needs_rates else _NO_SERIES
            yield _Explanation([*_REAL_RATE_PARAMETERS, "l0"], reason)
        if not self.needs_rates:
            yield _Explanation(["r0", "bound_r", "min_r", "no_negative_nominal"], _NO_SERIES)
            yield _Explanation(["rate_scenario", STARTING_CURVE], _NO_SERIES)

    def _unused_stock_inputs(self) -> Iterator[_Explanation]:
        for size in SIZES:
            if size not in self.random_stocks:
                is_chosen = size in self.families
                reason = "the equity scenario fixes every year" if is_chosen else _NO_SERIES
                yield _Explanation([f"{size}.{field}" for field in STOCK_FIELDS], reason)
            for regime, other in (("high", "low"), ("low", "high")):
                entry_chance = f"{size}.p_{other}_{regime}"
                if not self.parameters[entry_chance]:
                    fields = (f"mean_{regime}", f"sigma_{regime}", f"p_{regime}_{other}")
                    inputs = [f"{size}.{field}" for field in fields]
                    yield _Explanation(inputs, f"{entry_chance} is 0")
        if "small" not in self.families:
            yield _Explanation(["small_stocks_too"], _NO_SERIES)
        reaches_small_stocks = "small" in self.families and self.user.small_stocks_too
        if not ("large" in self.families or reaches_small_stocks):
            yield _Explanation(["equity_scenario"], _NO_SERIES)

    def _moving_shocks(self) -> set[str]:
        """Return the shocks that move a chosen series."""
        p = self.parameters
        moves = {
            "inflation": self.has_random_inflation and p["sigma_q"] > 0,
            "real_rate": self.needs_real_path and p["sigma_r"] > 0,
            "real_level": self.needs_real_path and p["sigma_l"] > 0,
            "dividend": "dividend" in self.families and p["sigma_y"] > 0,
            "real_estate": "real_estate" in self.families and p["sigma_re"] > 0,
            "unemployment": "unemployment" in self.families and p["sigma_u"] > 0,
        }
        for size in self.random_stocks:
            reaches_high = p[f"{size}.p_low_high"] > 0
            reaches_low = p[f"{size}.p_high_low"] > 0
            varies_when_high = reaches_high and p[f"{size}.sigma_high"] > 0
            varies_when_low = reaches_low and p[f"{size}.sigma_low"] > 0
            moves[f"{size}_switch"] = reaches_high and reaches_low
            moves[f"{size}_return"] = varies_when_high or varies_when_low
        return {shock for shock in moves if moves[shock]}
