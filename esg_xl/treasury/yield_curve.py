"""EconSML's four yield-curve factories, which are ways to store a curve as a few values.

    BondData        par yields d000 to d360, one for each month to maturity
    LinearInterp    some par yields, joined and extended by straight lines
    Nelson-Siegel   b0, b1, b2 and k of the spot curve below
    NSInterp        two or three spot rates, which that curve passes through with k = 0.5

With t in years and s = (1 - e^(-kt)) / (kt), the Nelson-Siegel spot rate is:

    spot(t) = b0 + b1 s + (b2 / k) (s - e^(-kt))

Maturities are whole months from 0 to 360.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from esg_xl.core.errors import InputError
from esg_xl.core.values import (
    HIGHEST_RATE,
    is_percent,
    parse_choice,
    parse_number,
    parse_whole,
    percent,
)
from esg_xl.numerics.arrays import Floats
from esg_xl.treasury.conversion import converted, par_from_spot
from esg_xl.treasury.curves import Labelled

Factory = Literal["BondData", "Nelson-Siegel", "LinearInterp", "NSInterp"]
Kind = Literal["par", "spot", "forward"]

FACTORIES: tuple[str, ...] = get_args(Factory)
SPOT_FACTORIES = ("Nelson-Siegel", "NSInterp")
KINDS: tuple[str, ...] = get_args(Kind)
LONGEST = 360

_EVERY_MONTH = range(LONGEST + 1)
_NELSON_SIEGEL_NAMES = ("b0", "b1", "b2", "k")
_MATURITY_NAME = re.compile(r"d[0-9]{3}")
_FEWEST_AND_MOST_VALUES = {
    "BondData": (len(_EVERY_MONTH), len(_EVERY_MONTH)),
    "LinearInterp": (1, len(_EVERY_MONTH)),
    "NSInterp": (2, 3),
}
_NS_INTERP_K = 0.5  # The figure in the description of EconSML.
_ACADEMY_K = 0.4
# Beyond this maturity, a steep curve's forward rates can truly pass 100%.
_LAST_MODERATE_FORWARD = 120


def stored_months(factory: str, names: Sequence[str]) -> list[int]:
    """Return the maturity of each stored value, after checking that the factory takes these names.

    The list is empty for Nelson-Siegel, whose values are not rates at maturities.
    """
    if factory == "Nelson-Siegel":
        if sorted(names) != sorted(_NELSON_SIEGEL_NAMES):
            raise InputError(
                factory, "takes exactly the values b0, b1, b2 and k.", code="wrong-curve-values"
            )
        return []
    months = [int(name[1:]) for name in names if _MATURITY_NAME.fullmatch(name)]
    fewest, most = _FEWEST_AND_MOST_VALUES[factory]
    are_distinct_maturities = len(set(months)) == len(names)
    if not are_distinct_maturities or not fewest <= len(months) <= most or max(months) > LONGEST:
        count = str(most) if fewest == most else f"{fewest} to {most}"
        raise InputError(
            factory,
            f"takes {count} different values, named from d000 to d360.",
            code="wrong-curve-values",
        )
    return months


@dataclass(frozen=True)
class _NelsonSiegel:
    """The parameters of Nelson-Siegel curves: level is b0, slope is b1, and hump is b2 / k."""

    level: Floats
    slope: Floats
    hump: Floats
    k: Floats

    @classmethod
    def through(cls, months: Sequence[int], spot: Floats) -> "_NelsonSiegel":
        """Return NSInterp's curves through two or three spot rates. Two leave out the hump."""
        k = np.array(_NS_INTERP_K)
        loadings = np.array([_loadings(month, k) for month in months])
        solved = spot @ np.linalg.inv(loadings[:, : len(months)]).T
        hump = solved[..., 2] if len(months) == 3 else np.zeros(solved.shape[:-1])
        return cls(solved[..., 0], solved[..., 1], hump, k)

    def spot_at(self, month: int) -> Floats:
        _, on_slope, on_hump = _loadings(month, self.k)
        return np.asarray(self.level + self.slope * on_slope + self.hump * on_hump)


def _loadings(month: int, k: Floats) -> tuple[Floats, Floats, Floats]:
    """Return what the level, the slope and the hump are multiplied by at one maturity."""
    kt = k * month / 12
    on_slope = -np.expm1(-kt) / kt if month else np.ones_like(k)
    return np.ones_like(k), on_slope, on_slope - np.exp(-kt)


class FactoryCurve:
    """Curves from a factory's stored values, which a model or a file gave as decimals."""

    def __init__(self, factory: str, values: Mapping[str, ArrayLike]) -> None:
        self.factory = parse_choice(factory, "factory", FACTORIES)
        months = stored_months(self.factory, list(values))
        arrays = np.broadcast_arrays(*(np.asarray(value, dtype=float) for value in values.values()))
        if self.factory == "Nelson-Siegel":
            by_name = dict(zip(values, arrays, strict=True))
            b0, b1, b2, k = (by_name[name] for name in _NELSON_SIEGEL_NAMES)
            if not (k > 0).all():
                raise InputError(self.factory, "k must be above zero.", code="out-of-range")
            self._nelson_siegel = _NelsonSiegel(b0, b1, b2 / k, k)
            return
        self._months = np.sort(months)
        self._points: Floats = np.stack(arrays, axis=-1)[..., np.argsort(months)]
        if self.factory == "NSInterp":
            self._nelson_siegel = _NelsonSiegel.through(sorted(months), self._points)

    def refuse_percent(self) -> None:
        """Raise an error if the values look like 3 for 3%."""
        if self.factory == "Nelson-Siegel":
            longest_rates = self._nelson_siegel.level
            shortest_rates = longest_rates + self._nelson_siegel.slope
            _refuse_typical_percent(np.stack([longest_rates, shortest_rates]), "values")
        else:
            _refuse_typical_percent(self._points, "values")

    def par(self, months: Sequence[int] = _EVERY_MONTH) -> Floats:
        """Return bond-equivalent par yields at these maturities, along the last axis.

        >>> YieldCurve("NSInterp", {"d012": 0.0404, "d240": 0.0404}).par([60]).round(6)
        array([0.04])
        """
        wanted = _parse_maturities(months)
        if self.factory in SPOT_FACTORIES:
            return par_from_spot(self._nelson_siegel.spot_at, wanted)
        if len(self._months) == 1:
            return self._points[..., [0] * len(wanted)]
        # Beyond the first or last stored point, the nearest segment is extended.
        right = np.clip(np.searchsorted(self._months, wanted), 1, len(self._months) - 1)
        left = right - 1
        share = (wanted - self._months[left]) / np.diff(self._months)[left]
        par: Floats = self._points[..., left] * (1 - share) + self._points[..., right] * share
        return par

    def spot(self, months: Sequence[int] = _EVERY_MONTH) -> Floats:
        """Return annual effective spot rates at these maturities.

        >>> YieldCurve("LinearInterp", {"d012": 0.04}).spot([60]).round(6)
        array([0.0404])
        """
        wanted = _parse_maturities(months)
        if self.factory in SPOT_FACTORIES:
            return np.stack([self._nelson_siegel.spot_at(month) for month in wanted], axis=-1)
        return converted(self.par(range(max(wanted) + 1)), "par", "spot")[..., wanted]

    def forward(self, months: Sequence[int] = _EVERY_MONTH) -> Floats:
        """Return annual effective forward rates, each for the month that ends at a maturity.

        >>> YieldCurve("LinearInterp", {"d012": 0.04}).forward([60]).round(6)
        array([0.0404])
        """
        wanted = _parse_maturities(months)
        return converted(self.spot(range(max(wanted) + 1)), "spot", "forward")[..., wanted]


class YieldCurve(FactoryCurve):
    """A curve from an EconSML factory's name and its stored values, such as 0.03 or "3%".

    Arrays of values give many curves at once. A bare 3 for 3% is refused.

    >>> curve = YieldCurve("LinearInterp", {"d012": 0.03, "d036": "5%"})
    >>> curve.par([24, 48]).round(6)
    array([0.04, 0.06])
    """

    def __init__(self, factory: Factory, values: Mapping[str, ArrayLike]) -> None:
        if not isinstance(values, Labelled):
            raise InputError(
                "values",
                'must be given by name, like {"d012": 0.03, "d240": 0.05}.',
                code="wrong-type",
            )
        typed = {str(name): _parse_rates(value, str(name)) for name, value in values.items()}
        try:
            np.broadcast_shapes(*(rates.decimals.shape for rates in typed.values()))
        except ValueError:
            raise InputError(
                "values", "are arrays of different shapes. Give one.", code="uneven-shape"
            ) from None
        super().__init__(factory, {name: rates.decimals for name, rates in typed.items()})

        bare = {name: rates.bare for name, rates in typed.items() if name != "k"}
        for name, rates in bare.items():
            _refuse_any_percent(rates, name)
        # The slope and the hump are differences, so their size says little about the unit.
        levels = [rates.ravel() for name, rates in bare.items() if name not in ("b1", "b2")]
        _refuse_typical_percent(np.concatenate(levels), "values")


class ZeroCurve:
    """Curves from continuous zero yields at some maturities: linear between, and level beyond."""

    def __init__(self, months: Sequence[int], yields: Sequence[Floats]) -> None:
        self._months = months
        self._yields = yields

    def par(self, months: Sequence[int]) -> Floats:
        """Return bond-equivalent par yields at these maturities, along the last axis."""
        return par_from_spot(self._spot_at, months)

    def spot(self, months: Sequence[int]) -> Floats:
        """Return annual effective spot rates at these maturities, along the last axis."""
        return np.stack([self._spot_at(month) for month in months], axis=-1)

    def _spot_at(self, month: int) -> Floats:
        position = float(np.interp(month, self._months, range(len(self._months))))
        left = min(int(position), len(self._months) - 2)
        share = position - left
        return np.expm1(self._yields[left] * (1 - share) + self._yields[left + 1] * share)


def fit_nelson_siegel(months: Sequence[int], spot: Floats) -> dict[str, Floats]:
    """Fit b0, b1 and b2 by least squares, with the Academy's k. Maturity is the first axis."""
    loadings = np.array([_loadings(month, np.array(_ACADEMY_K)) for month in months])
    fitted = []
    for weights in np.linalg.pinv(loadings).round(12):
        # Summed in order, since a matrix product's last bit depends on the number of curves.
        terms = (weight * rates for weight, rates in zip(weights, spot, strict=True))
        fitted.append(np.asarray(sum(terms)))
    level, slope, hump = fitted
    return {"b0": level, "b1": slope, "b2": hump * _ACADEMY_K, "k": np.full_like(level, _ACADEMY_K)}


def convert_curve(rates: ArrayLike, given: Kind, wanted: Kind) -> Floats:
    """Convert among "par", "spot" and "forward". The last axis is maturity: months 0, 1, 2, ...

    Rates are like 0.04 or "4%". A bare 4 is refused.

    >>> float(convert_curve([0.04] * 13, "par", "forward")[12].round(6))
    0.0404
    """
    given_kind = parse_choice(given, "given", KINDS)
    wanted_kind = parse_choice(wanted, "wanted", KINDS)
    typed = _parse_rates(rates, "rates")
    bare = np.atleast_1d(typed.bare)
    moderate = bare[..., :_LAST_MODERATE_FORWARD] if given_kind == "forward" else bare
    _refuse_any_percent(moderate, "rates")
    _refuse_typical_percent(bare, "rates")
    return converted(np.atleast_1d(typed.decimals), given_kind, wanted_kind)


def _parse_maturities(months: Sequence[int]) -> list[int]:
    return [parse_whole(month, "maturity in months", 0, LONGEST) for month in months]


@dataclass(frozen=True)
class _TypedRates:
    """An array of rates that a user gave."""

    decimals: Floats
    bare: Floats
    """The same, with 0 in place of each rate that had a percent sign and so is not in doubt."""


def _parse_rates(typed: ArrayLike, field: str) -> _TypedRates:
    try:
        array = np.asarray(typed)
    except ValueError:
        raise InputError(
            field, "has rows of different lengths. Give each the same.", code="uneven-shape"
        ) from None
    if array.size == 0:
        raise InputError(field, "is empty. Give rates like 0.04.", code="empty")
    holds_numbers = array.dtype.kind in "fiu"
    if holds_numbers and np.isfinite(array).all():
        decimals = array.astype(float)
        return _TypedRates(decimals, bare=decimals)
    items = array.ravel().tolist()
    decimals = np.reshape([parse_number(item, field) for item in items], array.shape)
    has_percent_sign = np.reshape([is_percent(item) for item in items], array.shape)
    return _TypedRates(decimals, bare=np.where(has_percent_sign, 0.0, decimals))


def _refuse_typical_percent(rates: Floats, field: str) -> None:
    """Refuse rates whose median is too high. A single scenario may truly reach such a rate."""
    sizes = np.sort(np.abs(rates), axis=None)
    middle = float(sizes[len(sizes) // 2])
    if middle > HIGHEST_RATE:
        raise _percent_error(middle, field)


def _refuse_any_percent(rates: Floats, field: str) -> None:
    """Refuse rates if any is 100% or more."""
    largest = float(np.abs(rates).max())
    if largest >= 1:
        raise _percent_error(largest, field)


def _percent_error(rate: float, field: str) -> InputError:
    return InputError(
        field,
        f"{rate:g} would be {percent(rate)}; did you mean {rate:g}%? Give rates as decimals, "
        f"like {rate / 100:g}, or as text with a percent sign.",
        code="percent-sign-missing",
    )
