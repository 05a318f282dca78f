"""The generator as a source of scenarios: shocks, then rates, the curve and the funds.

Scenario n depends on n and the settings alone, never on chunks, threads or machines.
"""

from collections.abc import Sequence

import numpy as np

from esg_xl.core.months import STEPS
from esg_xl.core.notices import Notice, warning
from esg_xl.models.academy.curve import CurveFit
from esg_xl.models.academy.exclusion import exclusion_shocks
from esg_xl.models.academy.funds import FundProcess
from esg_xl.models.academy.mean_reversion import FIRST_MONTH
from esg_xl.models.academy.parameters import FUND_SHOCKS, PARAMETERS, check_bounds
from esg_xl.models.academy.picker import pick, significance
from esg_xl.models.academy.rates import RateProcess
from esg_xl.models.academy.settings import EXCLUSION, STOCHASTIC, AcademySettings, RankingInputs
from esg_xl.models.academy.spot import as_spot_rates
from esg_xl.models.academy.uniforms import FUND_STREAM, RATE_STREAM, Stream, academy_uniforms
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.correlation import correlate
from esg_xl.numerics.normals import inverse_normal
from esg_xl.numerics.philox import philox_uniforms
from esg_xl.scenarios.findings import Tally
from esg_xl.scenarios.new_york import new_york_curves
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES
from esg_xl.scenarios.series import EQUITIES, FUNDS
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, Draws, Model
from esg_xl.treasury.curves import LABELS, LONG, UST_SERIES, Curve

Subsets = dict[int, tuple[int, ...]]

# Extras. The draws are correlated, and run scenario by shock by month from month 1.
RATE_DRAWS = "rate draws"
FUND_DRAWS = "fund draws"
SIGNIFICANCE = "significance"

_DRAWS = (
    Draws(FUND_DRAWS, "FundNormalDraws", "Correlated fund normals", FUND_SHOCKS),
    Draws(
        RATE_DRAWS,
        "InterestNormalDraws",
        "Correlated interest rate normals",
        ("Z1", "Z2", "Z3"),
        file_per_shock="UST_",
    ),
)
_significances: dict[RankingInputs, Floats] = {}
_MOST_REMEMBERED = 200

_RUIN_WARNING = warning(
    "fund-ruined",
    "On {count} fund paths a month's return is -100% or worse, so wealth is zero or negative. "
    "Check the changed parameters.",
)


class AcademyGenerator(Model):
    """The Academy's generator for one run's settings."""

    significance = staticmethod(significance)

    def __init__(self, settings: AcademySettings) -> None:
        self.settings = settings
        blend_names = [blend.name for blend in settings.blends]
        self.info = SetInfo(
            numbers=settings.numbers,
            months=range(0, settings.months + 1, STEPS[settings.step]),
            names=UST_SERIES if settings.new_york else (*UST_SERIES, *FUNDS, *blend_names),
            start=settings.start,
            rates=settings.rates,
            run=settings,
        )
        if not settings.new_york:
            check_bounds(settings.parameters)
            self.extras = (RATE_DRAWS, FUND_DRAWS, SIGNIFICANCE)
            self.draws = _DRAWS
            self._rates = RateProcess(settings.parameters, settings.curve)
            self._fit = self.curve_fit(settings.curve)
            self._funds = FundProcess(settings.parameters, settings.equity_shock)

    @staticmethod
    def curve_fit(curve: Curve) -> CurveFit:
        """Return the fit of the model's curves to the starting curve."""
        return CurveFit(curve)

    @staticmethod
    def subsets(measures: Floats) -> Subsets:
        """Return the four subsets, given the significance measures of scenarios 1 to 10,000."""
        numbers = np.arange(1, len(measures) + 1)
        return {size: tuple(pick(numbers, measures, size).tolist()) for size in SUBSET_SIZES}

    def chunk(self, scenarios: Sequence[int], names: Sequence[str]) -> Chunk:
        settings = self.settings
        numbers = np.array(scenarios, dtype=np.int64)
        wanted = set(names)
        arrays: dict[str, Floats] = {}
        counts: dict[Notice, Tally] = {}
        written_months = np.s_[..., :: STEPS[settings.step]]

        if settings.new_york:
            five_year = settings.curve[LABELS.index("5y")]
            yields = new_york_curves(
                settings.curve,
                five_year,
                settings.months,
                settings.new_york.floor,
                settings.new_york.variant,
            )
            yields = yields[:, numbers - 1]
        else:
            arrays[RATE_DRAWS] = correlate(self.rate_normals(numbers), self._rates.factor)
            long, short = self._rates.paths(arrays[RATE_DRAWS])
            if wanted == {SIGNIFICANCE}:
                long_yields = self._fit.yields(long, short, slice(LONG, LONG + 1))[0]
                return Chunk(numbers, {SIGNIFICANCE: self.significance(long_yields)})
            yields = self._fit.yields(long, short)
        if SIGNIFICANCE in wanted:
            arrays[SIGNIFICANCE] = self.significance(yields[LONG])
        blends = [blend for blend in settings.blends if blend.name in wanted]
        if blends or wanted & {*FUNDS, FUND_DRAWS}:
            arrays[FUND_DRAWS] = self._fund_shocks(numbers)
            is_exclusion = settings.kind == EXCLUSION
            wealth, ruined = self._funds.wealth(arrays[FUND_DRAWS], yields, is_exclusion)
            counts[_RUIN_WARNING] = Tally(ruined)
            arrays.update(zip(FUNDS, np.ascontiguousarray(wealth[written_months]), strict=True))
            monthly = dict(zip(FUNDS, wealth, strict=True))
            for blend in blends:
                arrays[blend.name] = np.ascontiguousarray(blend.wealth(monthly)[written_months])

        curves = np.ascontiguousarray(yields[written_months])
        if settings.rates == "spot" and wanted & {*UST_SERIES}:
            curves, spot_counts = as_spot_rates(curves, numbers, self.info.months)
            counts |= spot_counts
        arrays.update(zip(UST_SERIES, curves, strict=True))
        return Chunk(numbers, {name: arrays[name] for name in names}, counts)

    def rate_normals(self, numbers: Integers) -> Floats:
        """Return the uncorrelated normals of the rate process, scenario by shock by month."""
        if self.settings.kind != EXCLUSION:
            return self._normals(numbers, RATE_STREAM)
        normals = exclusion_shocks(self.settings.months)[numbers - 1]
        normals[:, 2] = 0  # The equity shock gives way to the volatility's, which is zero.
        return normals

    def _fund_shocks(self, numbers: Integers) -> Floats:
        if self.settings.kind != EXCLUSION:
            return correlate(self._normals(numbers, FUND_STREAM), self._funds.factor)
        shocks = np.zeros((len(numbers), len(FUND_SHOCKS), self.settings.months))
        equity = exclusion_shocks(self.settings.months)[numbers - 1, 2:]
        shocks[:, [FUND_SHOCKS.index(fund) for fund in EQUITIES]] = equity
        return shocks

    def _normals(self, numbers: Integers, stream: Stream) -> Floats:
        months, seed = self.settings.months, self.settings.seed
        if seed is None:
            return inverse_normal(academy_uniforms(numbers, stream, months))
        uniforms = philox_uniforms(numbers, stream.shocks, months, seed, stream.philox_stream)
        return inverse_normal(uniforms)


def pick_subsets(settings: AcademySettings, workers: int | None = None) -> Subsets:
    """Return the four subsets that a run with these settings takes its scenarios from."""
    return subsets_ranked_on(settings.ranking, workers)


def subsets_ranked_on(ranked_on: RankingInputs, workers: int | None = None) -> Subsets:
    """Return the four subsets that the picker gives for a curve and parameters."""
    return AcademyGenerator.subsets(significances(ranked_on, workers))


def significances(ranked_on: RankingInputs, workers: int | None = None) -> Floats:
    """Return the significance measures of scenarios 1 to 10,000.

    They are remembered, because a batch or a workbook asks for the same ones again and again.
    """
    if (measures := _significances.get(ranked_on)) is None:
        full = AcademySettings(
            start=FIRST_MONTH,  # It only labels a set.
            years=ranked_on.years,
            step="monthly",
            rates="bond",
            curve=ranked_on.curve,
            parameters=PARAMETERS.complete(dict(ranked_on.parameters)),
            kind=STOCHASTIC,
            numbers=range(1, FULL_SET + 1),
            rng="academy" if ranked_on.seed is None else "philox",
            seed=ranked_on.seed,
        )
        chunks = AcademyGenerator(full).chunks([SIGNIFICANCE], workers)
        measures = np.concatenate([chunk.series[SIGNIFICANCE] for chunk in chunks])
        remember_significances(ranked_on, measures)
    return measures


def remember_significances(ranked_on: RankingInputs, measures: Floats) -> None:
    """Keep the significance measures of a ranking, which a full run calculates on its way."""
    if len(_significances) >= _MOST_REMEMBERED:
        _significances.clear()
    _significances[ranked_on] = measures
