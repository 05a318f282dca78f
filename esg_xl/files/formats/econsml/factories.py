"""Stores a set's curves in the factory that the user chose, and measures what that loses.

A factory is EconSML's word for a way to store a curve, such as par yields joined by straight lines,
or Nelson-Siegel parameters. treasury/yield_curve.py has the mathematics of each.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, warning
from esg_xl.files.formats.econsml.declarations import (
    Declarations,
    DeclaredCurve,
    maturity_value_name,
)
from esg_xl.files.formats.writer import cannot_hold
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.scenarios.series import FSM_CURVES, FSM_TERM_MONTHS, FSM_TERMS
from esg_xl.treasury.curves import MATURITY_MONTHS, maturity_label
from esg_xl.treasury.spot import spot_rates
from esg_xl.treasury.yield_curve import (
    LONGEST,
    SPOT_FACTORIES,
    FactoryCurve,
    ZeroCurve,
    fit_nelson_siegel,
    stored_months,
)

ArraysByName = Mapping[str, Floats]

# The two maturities that the Academy's generator models, and one between them for the hump.
_NS_INTERP_MONTHS = (12, 60, 240)
_BASIS_POINT = 1e-4
# Gaps are summed as whole numbers of billionths, so that the order of adding cannot matter.
_BILLIONTH = 1e-9


@dataclass(frozen=True)
class Loss:
    """How far the par yields that a reader calculates from the file are from the set's own."""

    largest_gap: float = 0.0
    place_of_largest: str = ""
    total_billionths: int = 0
    yield_count: int = 0

    @property
    def average_gap(self) -> float:
        return self.total_billionths * _BILLIONTH / self.yield_count

    def __add__(self, later: "Loss") -> "Loss":
        worse = later if later.largest_gap > self.largest_gap else self
        return replace(
            worse,
            total_billionths=self.total_billionths + later.total_billionths,
            yield_count=self.yield_count + later.yield_count,
        )


@dataclass(frozen=True)
class _CurveConversion:
    """One curve: how the set holds it, and how the file is to store it."""

    source_series: Mapping[str, str]
    """The set's series, by the name of the curve's value that each one holds."""
    source_factory: str | None
    """None for the continuous zero yields of the Financial Scenario Model."""
    fitted_months: Sequence[int]
    """The maturities that the stored curve is fitted at."""
    checked_months: Sequence[int]
    """The maturities that the loss is measured at."""
    target: DeclaredCurve

    def source_curve(self, series: ArraysByName) -> FactoryCurve | ZeroCurve:
        """Return the curves that these scenarios hold."""
        values = {value_name: series[name] for value_name, name in self.source_series.items()}
        if self.source_factory is None:
            return ZeroCurve(self.fitted_months, list(values.values()))
        return FactoryCurve(self.source_factory, values)


class Storage:
    """Turns a set's series into those that its file stores. With no factory they are the same."""

    def __init__(
        self, declarations: Declarations, factory: str, digits: int, months: Sequence[int]
    ) -> None:
        self.needs = declarations.stored_names()
        """The set's series that are used."""
        self.declarations = replace(declarations, curves=list(declarations.curves))
        """What the file declares, with every curve in the chosen factory."""
        self._factory = factory
        self._digits = digits
        self._months = months
        self._conversions: list[_CurveConversion] = []
        self._curves_left_out: list[Notice] = []
        if factory:
            self._convert_declared_curves()
            self._add_fsm_curves()
            if not self.declarations.curves:
                raise InputError(
                    "econsml_factory",
                    "is for yield curves, and this set has no complete curve. Leave it out, or "
                    "write every maturity of a curve.",
                    code="no-whole-curve",
                )
        self.names = self.declarations.stored_names()
        """The series that the file stores."""

    def _convert_declared_curves(self) -> None:
        for index, curve in enumerate(self.declarations.curves):
            if curve.factory == self._factory:
                continue
            if curve.factory == "LinearInterp":
                checked_months = stored_months(curve.factory, curve.value_names)
            else:
                checked_months = _short_and_yearly_months(LONGEST)
            target = self._target_curve(curve.country, curve.name, MATURITY_MONTHS)
            self.declarations.curves[index] = target
            self._conversions.append(
                _CurveConversion(
                    source_series=self.declarations.stored_series(curve),
                    source_factory=curve.factory,
                    fitted_months=MATURITY_MONTHS,
                    checked_months=checked_months,
                    target=target,
                )
            )

    def _add_fsm_curves(self) -> None:
        """Declare a curve for each of the Financial Scenario Model's three kinds of yield.

        The curves get names of their own, such as nominal_curve. A curve's series are par yields,
        and the model's nominal_10y is not one.
        """
        declared_names = [curve.name for curve in self.declarations.curves]
        for kind in FSM_CURVES:
            name = f"{kind}_curve"
            if name in declared_names:
                continue
            source_series = {term: f"{kind}_{term}" for term in FSM_TERMS}
            lacking = [series for series in source_series.values() if series not in self.needs]
            if not lacking:
                target = self._target_curve(self.declarations.home_country, name, FSM_TERM_MONTHS)
                self.declarations.curves.append(target)
                self._conversions.append(
                    _CurveConversion(
                        source_series=source_series,
                        source_factory=None,
                        fitted_months=FSM_TERM_MONTHS,
                        checked_months=_short_and_yearly_months(FSM_TERM_MONTHS[-1]),
                        target=target,
                    )
                )
            elif len(lacking) < len(source_series):
                text = f"EconSML holds no {kind} curve, since the set lacks {', '.join(lacking)}."
                self._curves_left_out.append(warning("curve-left-out", text))

    def _target_curve(self, country: str, name: str, own_months: Sequence[int]) -> DeclaredCurve:
        """Declare a curve in the chosen factory. LinearInterp keeps the curve's own maturities."""
        if self._factory == "Nelson-Siegel":
            return DeclaredCurve(country, name, self._factory, ("b0", "b1", "b2", "k"))
        months = own_months
        if self._factory == "BondData":
            months = range(LONGEST + 1)
        elif self._factory == "NSInterp":
            months = _NS_INTERP_MONTHS
        return DeclaredCurve(country, name, self._factory, tuple(map(maturity_value_name, months)))

    def convert(
        self, numbers: Integers, series: ArraysByName
    ) -> tuple[ArraysByName, dict[str, Loss]]:
        """Return the series to store for these scenarios, and the loss on each converted curve."""
        stored = dict(series)
        losses = {}
        for conversion in self._conversions:
            target = conversion.target
            checked_months = conversion.checked_months
            # A curve that cannot be fitted gives NaN, which `_measure_loss` explains.
            with np.errstate(all="ignore"):
                curve = conversion.source_curve(series)
                values = self._fit(curve, conversion)
                rounded = {name: value.round(self._digits) for name, value in values.items()}
                read_back = FactoryCurve(self._factory, rounded).par(checked_months)
                gaps = np.abs(read_back - curve.par(checked_months))
            curve_name = self.declarations.series_name(target.country, target.name)
            losses[curve_name] = self._measure_loss(curve_name, gaps, numbers, checked_months)
            for value_name, series_name in self.declarations.stored_series(target).items():
                stored[series_name] = values[value_name]
        return stored, losses

    def _fit(self, curve: FactoryCurve | ZeroCurve, conversion: _CurveConversion) -> ArraysByName:
        """Return the values that stand for a curve in the chosen factory, by their names."""
        value_names = conversion.target.value_names
        months = stored_months(self._factory, value_names)
        if self._factory not in SPOT_FACTORIES:
            return dict(zip(value_names, _maturity_first(curve.par(months)), strict=True))

        fitted_months = conversion.fitted_months
        if conversion.source_factory is None or conversion.source_factory in SPOT_FACTORIES:
            spot = _maturity_first(curve.spot(fitted_months))
        else:
            # The generator's own bootstrap is quick, and holds a rate where none exists.
            spot, _ = spot_rates(_maturity_first(curve.par(MATURITY_MONTHS)))
        if self._factory == "Nelson-Siegel":
            return fit_nelson_siegel(fitted_months, spot)
        return {
            value_name: spot[fitted_months.index(maturity)]
            for value_name, maturity in zip(value_names, months, strict=True)
        }

    def _measure_loss(
        self, curve_name: str, gaps: Floats, numbers: Integers, maturities: Sequence[int]
    ) -> Loss:
        """Sum up gaps by scenario, time and maturity, or refuse a curve that was not fitted."""
        # If there is a NaN, argmax finds it.
        row, column, point = map(int, np.unravel_index(gaps.argmax(), gaps.shape))
        largest_gap = float(gaps[row, column, point])
        place = (
            f"the {maturity_label(maturities[point])} yield of scenario {numbers[row]} at month "
            f"{self._months[column]}"
        )
        if np.isnan(largest_gap) or largest_gap >= 1:
            raise cannot_hold(
                f"{self._factory} cannot hold {curve_name}, {place}. Choose another factory.",
                field="econsml_factory",
            )
        total_billionths = int((gaps / _BILLIONTH).round().astype(np.int64).sum())
        return Loss(largest_gap, place, total_billionths, gaps.size)

    def warnings(self, losses: Mapping[str, Loss]) -> list[Notice]:
        """Return a warning for each curve that was left out, or that lost more than rounding."""
        notices = list(self._curves_left_out)
        for name, loss in losses.items():
            if loss.largest_gap > 10.0**-self._digits:
                text = (
                    f"As {self._factory} in EconSML, {name} is approximate. Its par yields read "
                    f"back {loss.average_gap / _BASIS_POINT:.2f} basis points off on average, and "
                    f"{loss.largest_gap / _BASIS_POINT:.2f} at most ({loss.place_of_largest})."
                )
                notices.append(warning("curve-approximated", text))
        return notices


def _maturity_first(rates: Floats) -> Floats:
    return np.moveaxis(rates, -1, 0)


def _short_and_yearly_months(longest: int) -> list[int]:
    return [3, 6, *range(12, longest + 1, 12)]
