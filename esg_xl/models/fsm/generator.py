"""The model as a source of scenarios: shocks, then the economy, its yields and stocks."""

import threading
from collections.abc import Sequence
from dataclasses import replace
from types import EllipsisType
from typing import Self

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import STEPS
from esg_xl.core.notices import Notice, warning
from esg_xl.core.parameters import correlation_matrix
from esg_xl.core.values import UserValue
from esg_xl.models.fsm.ignored import ignored_inputs
from esg_xl.models.fsm.parameters import SHOCKS, SIZES
from esg_xl.models.fsm.processes import Economy, Stocks, project_economy
from esg_xl.models.fsm.sampling import LatinHypercube
from esg_xl.models.fsm.settings import FsmSettings
from esg_xl.models.fsm.yields import starting_curve, term_structure
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.correlation import cholesky, correlate
from esg_xl.numerics.normals import inverse_normal
from esg_xl.numerics.philox import philox_uniforms
from esg_xl.scenarios.series import FSM_SERIES, FSM_TERMS, STOCKS_WITH_DIVIDENDS
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, Draws, Model

# Extras: the state behind the yields, at the set's months, and each month's correlated normals.
STATES = ("q", "r", "l")
NORMALS = "normals"

_PHILOX_STREAM = 2  # The Academy generator's rates and funds have 0 and 1.
_RAISED_WARNING = warning(
    "rate-scenario-raised",
    "The rate scenario is negative in places, where it is raised to zero as asked.",
)


class FsmGenerator(Model):
    """The Financial Scenario Model for one run's settings."""

    extras = (*STATES, NORMALS)
    draws = (Draws(NORMALS, "NormalDraws", "Correlated normals", SHOCKS, first_month=0),)
    on_request = STOCKS_WITH_DIVIDENDS

    def __init__(
        self,
        settings: FsmSettings,
        warnings: Sequence[Notice] = (),
        departures: Sequence[Notice] = (),
        given: Sequence[str] = (),
    ) -> None:
        """`given` names the inputs that the user chose, to warn of any that has no effect."""
        self._given = given
        self._ignored = ignored_inputs(settings, FSM_SERIES, given)
        self.settings = settings
        p = settings.parameters
        self._factor = cholesky(correlation_matrix(p, SHOCKS), SHOCKS, "correlations")
        self._stocks = {size: Stocks(p, size) for size in SIZES}
        self.terms = term_structure(p)
        start = [*starting_curve(p, self.terms), p["q0"] + p["r0"]]
        self._nominal = settings.scenarios.nominal_yields(start, settings.months)
        if self._nominal is not None and p["no_negative_nominal"] and self._nominal.min() < 0:
            warnings = [*warnings, _RAISED_WARNING]
        self._hypercube: LatinHypercube | None = None
        self._drawing = threading.Lock()
        self.info = SetInfo(
            numbers=range(1, settings.iterations + 1),
            months=range(0, settings.months + 1, STEPS[settings.step]),
            names=FSM_SERIES,
            start=settings.start,
            run=settings,
            warnings=(*warnings, *self._ignored),
            departures=tuple(departures),
        )

    def only(self, series: UserValue) -> Self:
        narrowed = super().only(series)
        others = [notice for notice in self.info.warnings if notice not in self._ignored]
        narrowed._ignored = ignored_inputs(self.settings, narrowed.info.names, self._given)
        narrowed.info = replace(narrowed.info, warnings=(*others, *narrowed._ignored))
        return narrowed

    def independent_normals(self, numbers: Integers) -> Floats:
        """Return the uncorrelated normals, path by shock by month.

        Those of month 0 serve only to choose the first regimes.
        """
        return inverse_normal(self._uniforms(numbers))

    def _uniforms(self, numbers: Integers) -> Floats:
        settings = self.settings
        size = len(SHOCKS), settings.months + 1
        if settings.sampling == "monte-carlo":
            return philox_uniforms(numbers, *size, settings.seed, _PHILOX_STREAM)
        with self._drawing:
            if self._hypercube is None:
                self._hypercube = LatinHypercube(settings.iterations, *size, settings.seed)
        return self._hypercube.uniforms(numbers)

    def chunk(self, scenarios: Sequence[int], names: Sequence[str]) -> Chunk:
        settings, user = self.settings, self.settings.scenarios
        numbers = np.array(scenarios, dtype=np.int64)
        shocks = correlate(self.independent_normals(numbers), self._factor)
        monthly = project_economy(settings.parameters, shocks, user.inflation(settings.months))
        kept = np.s_[..., :: STEPS[settings.step]]
        economy = Economy(*(np.ascontiguousarray(state[kept]) for state in monthly))
        arrays = economy._asdict() | {"l": economy.level, NORMALS: shocks}

        short_rate = self._nominal_rate(monthly.q + monthly.r, -1, np.s_[...])
        for size, stocks in self._stocks.items():
            given = user.monthly_returns(size, settings.months)
            wealth = stocks.wealth(shocks, short_rate, given)
            arrays[f"{size}_stocks"] = np.ascontiguousarray(wealth[kept])
            if f"{size}_stocks_total" in names:
                wealth = stocks.wealth(shocks, short_rate, given, monthly.dividend_yield)
                arrays[f"{size}_stocks_total"] = np.ascontiguousarray(wealth[kept])
        for point, (label, term) in enumerate(zip(FSM_TERMS, self.terms, strict=True)):
            inflation, real = term.inflation(economy.q), term.real(economy.r, economy.level)
            modelled = inflation + real
            nominal = self._nominal_rate(modelled, point, kept)
            # Whatever moves the nominal rate comes out of the real rate, never out of inflation.
            arrays[f"real_{label}"] = np.where(nominal == modelled, real, nominal - inflation)
            arrays[f"inflation_{label}"], arrays[f"nominal_{label}"] = inflation, nominal

        for name in names:
            if not np.isfinite(arrays[name]).all():
                raise InputError(
                    "parameters",
                    f"{name} overflows. Move the changed ones towards their defaults.",
                    code="overflow",
                )
        return Chunk(numbers, {name: arrays[name] for name in names})

    def _nominal_rate(
        self, modelled: Floats, point: int, months: EllipsisType | tuple[EllipsisType, slice]
    ) -> Floats:
        """Return the modelled nominal rate, or the user's scenario for it, floored if asked."""
        rate = modelled
        if self._nominal is not None:
            rate = np.tile(self._nominal[point][months], (len(modelled), 1))
        return np.maximum(rate, 0) if self.settings.parameters["no_negative_nominal"] else rate
