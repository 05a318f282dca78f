"""Inputs that a run's switches, scenarios or choice of series leave without effect."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np

from esg_xl.core.parameters import correlation_name
from esg_xl.models.fsm.parameters import PROCESS_FIELDS, SHOCKS, SIZES, STOCK_FIELDS
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.scenarios.series import STOCKS_WITH_DIVIDENDS

STARTING_CURVE = "The starting curve"

_INFLATION = ("kappa_q", "mu_q", "sigma_q")
_REAL = ("kappa_r", "sigma_r", "kappa_l", "mu_l", "sigma_l")
_NO_SERIES = "none of the chosen series depends on it"
_BY_INFLATION = "the inflation scenario fixes inflation"
_BY_RATES = "the rate scenario fixes nominal rates"


def ignored_inputs(
    settings: FsmSettings, names: Sequence[str], given: Collection[str]
) -> list[str]:
    """A sentence for each of the `given` inputs that cannot do what it says to these series."""
    run = _Run(settings, names)
    found: dict[str, str] = {}
    for inputs, why in run.idle():
        for name in inputs:
            found.setdefault(name, f"is ignored, since {why}")
    for inputs, effect in run.limited():
        for name in inputs:
            found.setdefault(name, effect)
    return [f"{name} {found[name]}." for name in given if name in found]


class _Run:
    """Which of the model's parts reach the chosen series."""

    def __init__(self, settings: FsmSettings, names: Sequence[str]) -> None:
        self.p = p = settings.parameters
        self.user = user = settings.scenarios
        self.fitted = bool(settings.market_yields)
        # real_estate is the one series whose first word is not its kind.
        self.kinds = kinds = {n if n == "real_estate" else n.partition("_")[0] for n in names}
        if set(names) & set(STOCKS_WITH_DIVIDENDS):
            kinds.add("dividend")
        self.drawn = {
            size
            for size in kinds & {*SIZES}
            if np.isnan(user.monthly_returns(size, settings.months)[1:]).any()
        }
        self.curves = bool(kinds & {"real", "nominal"})
        self.rates = self.curves or bool(self.drawn)
        self.real_path = self.rates and not user.rate_scenario
        self.inflation_path = bool(
            "inflation" in kinds
            or ("unemployment" in kinds and p["alpha_u"])
            or ("real" in kinds and (user.rate_scenario or p["no_negative_nominal"]))
            or (self.real_path and ("nominal" in kinds or self.drawn))
        )
        self.random_inflation = self.inflation_path and not user.inflation_scenario

    def idle(self) -> Iterator[tuple[Sequence[str], str]]:
        """Inputs with no effect at all, and why. An input's first reason is the one given."""
        p, user, kinds = self.p, self.user, self.kinds
        for bound, lowest in (("bound_q", "min_q"), ("bound_r", "min_r")):
            if not p[bound]:
                yield [lowest], f"{bound} is off"
        if user.inflation_scenario:
            yield ["bound_q", "min_q"], _BY_INFLATION
        if user.rate_scenario:
            yield ["bound_r", "min_r"], _BY_RATES
        for speed, level in (("kappa_y", "mu_y"), ("kappa_re", "mu_re")):
            if not p[speed]:
                yield [level], f"{speed} is 0"
        if p["phi_u"] == 1:
            yield ["mu_u"], "phi_u is 1"
        yield from self._idle_rates()
        yield from self._idle_stocks()
        for kind, first, last in (
            ("dividend", "y0", "mu_y"),
            ("real_estate", "kappa_re", "re0"),
            ("unemployment", "mu_u", "u0"),
        ):
            if kind not in kinds:
                group = slice(PROCESS_FIELDS.index(first), PROCESS_FIELDS.index(last) + 1)
                yield PROCESS_FIELDS[group], _NO_SERIES
        if not self.shocks():
            yield ["seed", "sampling"], "nothing in the chosen series is random"

    def _idle_rates(self) -> Iterator[tuple[Sequence[str], str]]:
        user = self.user
        # A fit, and the floor of a New York scenario, bring in the whole starting curve.
        whole_curve = self.rates and (self.fitted or isinstance(user.rate_scenario, str))
        whole_curve |= "nominal" in self.kinds or (self.curves and self.inflation_path)
        if not self.inflation_path:
            why = _BY_RATES if self.rates and user.rate_scenario else _NO_SERIES
            yield ["inflation_scenario", "bound_q", "min_q"], why
        if not (whole_curve or self.random_inflation or "inflation" in self.kinds):
            yield _INFLATION, _BY_INFLATION if self.inflation_path else _NO_SERIES
        if not (whole_curve or self.inflation_path or self.drawn):
            yield ["q0"], _NO_SERIES
        if not (whole_curve or self.real_path):
            yield [*_REAL, "l0"], _BY_RATES if self.rates else _NO_SERIES
        if not self.rates:
            yield ["r0", "bound_r", "min_r", "no_negative_nominal"], _NO_SERIES
            yield ["rate_scenario", STARTING_CURVE], _NO_SERIES

    def _idle_stocks(self) -> Iterator[tuple[Sequence[str], str]]:
        for size in SIZES:
            if size not in self.drawn:
                why = "the equity scenario fixes every year" if size in self.kinds else _NO_SERIES
                yield [f"{size}.{field}" for field in STOCK_FIELDS], why
            for regime, other in (("high", "low"), ("low", "high")):
                if not self.p[way_in := f"{size}.p_{other}_{regime}"]:
                    fields = (f"mean_{regime}", f"sigma_{regime}", f"p_{regime}_{other}")
                    yield [f"{size}.{field}" for field in fields], f"{way_in} is 0"
        if "small" not in self.kinds:
            yield ["small_stocks_too"], _NO_SERIES
        if not ("large" in self.kinds or ("small" in self.kinds and self.user.small_stocks_too)):
            yield ["equity_scenario"], _NO_SERIES

    def limited(self) -> Iterator[tuple[Sequence[str], str]]:
        """Inputs that still change some figures, though not as their names promise."""
        if self.user.inflation_scenario:
            yield ["kappa_q", "sigma_q"], f"shapes only the yield curves, since {_BY_INFLATION}"
        if self.user.rate_scenario:
            yield _REAL, f"shapes only the starting curve, since {_BY_RATES}"
        live = self.shocks()
        for place, row in enumerate(SHOCKS):
            for column in SHOCKS[:place]:
                if idle := [shock for shock in (row, column) if shock not in live]:
                    effect = (
                        f"at most stirs the draws, since the {idle[0]} shock moves nothing here"
                    )
                    yield [correlation_name(row, column)], effect

    def shocks(self) -> set[str]:
        """Those that move a chosen series."""
        p = self.p
        moving = {
            "inflation": self.random_inflation and p["sigma_q"],
            "real_rate": self.real_path and p["sigma_r"],
            "real_level": self.real_path and p["sigma_l"],
            "dividend": "dividend" in self.kinds and p["sigma_y"],
            "real_estate": "real_estate" in self.kinds and p["sigma_re"],
            "unemployment": "unemployment" in self.kinds and p["sigma_u"],
        }
        for size in self.drawn:
            up, down = p[f"{size}.p_low_high"], p[f"{size}.p_high_low"]
            moving[f"{size}_switch"] = up and down
            moving[f"{size}_return"] = up * p[f"{size}.sigma_high"] + down * p[f"{size}.sigma_low"]
        return {shock for shock, moves in moving.items() if moves}
