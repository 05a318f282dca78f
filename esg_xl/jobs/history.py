"""Loads the history that a run uses, and looks up a curve or a mean reversion point in it."""

from collections.abc import Sequence
from dataclasses import dataclass
from os import PathLike
from typing import TypeAlias

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json
from esg_xl.core.months import day_warnings, parse_month
from esg_xl.core.notices import Notice
from esg_xl.core.result import Result
from esg_xl.core.values import UserValue, parse_choice, percent
from esg_xl.models.academy.mean_reversion import FORMULAS, MeanReversion, mean_reversion
from esg_xl.treasury.curves import LABELS
from esg_xl.treasury.history import History, builtin_history

HistoryInput: TypeAlias = "History | UserValue"
"""A history, the path of a rate file, a list of such paths, or None for the built-in history."""


def load_history(history: HistoryInput = None) -> History:
    """Return the built-in history, extended by a rate file or a list of them, if any is given."""
    if history is None:
        return builtin_history()
    if isinstance(history, History):
        return history
    # Imported here, because most runs have no rate file and need none of its readers.
    from esg_xl.jobs.history_import import history_from_files

    paths = history if isinstance(history, list | tuple) else [history]
    if not all(isinstance(path, str | PathLike) for path in paths):
        raise InputError(
            "history", "must be a rate file's path, or a list of them.", code="wrong-type"
        )
    return history_from_files([str(path) for path in paths])


def mrp_parts(
    start: UserValue, formula: UserValue = "naic", history: HistoryInput = None
) -> MeanReversion:
    """Return the mean reversion point for a start, with the averages that it is made of."""
    return mean_reversion(
        load_history(history), parse_month(start), parse_choice(formula, "formula", FORMULAS)
    )


@dataclass(frozen=True)
class MrpLookup(Result):
    """A mean reversion point, and how it was calculated."""

    point: MeanReversion
    notices: Sequence[Notice]

    def blocks(self) -> list[str]:
        point = self.point
        steps = {"Median of 600 months": point.median_600}
        if point.formula == "naic":
            steps["Mean of 120 months"] = point.mean_120
        steps["Mean of 36 months"] = point.mean_36
        steps["Before rounding"] = point.unrounded
        return [
            f"Mean reversion point: {percent(point.mrp)}",
            f"From 20-year rates to {point.through}, by the {point.formula} formula:",
            *(f"  {label:<22}{rate:.5%}" for label, rate in steps.items()),
        ]

    def to_json(self) -> Json:
        return self.point.to_json()

    def all_notices(self) -> Sequence[Notice]:
        return self.notices


def look_up_mrp(start: UserValue, formula: UserValue, history: HistoryInput) -> MrpLookup:
    """Return the mean reversion point for a start, with any warnings about its inputs."""
    loaded = load_history(history)
    point = mrp_parts(start, formula, loaded)
    return MrpLookup(point, [*day_warnings(start), *loaded.notices, *point.warnings])


@dataclass(frozen=True)
class CurveLookup(Result):
    """One month-end Treasury curve."""

    rates: dict[str, float]
    """By maturity, from "3m" to "30y"."""
    notices: Sequence[Notice]

    def blocks(self) -> list[str]:
        return [f"{label:>3}  {percent(rate):>6}" for label, rate in self.rates.items()]

    def to_json(self) -> Json:
        return self.rates

    def all_notices(self) -> Sequence[Notice]:
        return self.notices


def look_up_curve(month: UserValue, history: HistoryInput) -> CurveLookup:
    """Return the curve at the end of a month, with any warnings about its inputs."""
    loaded = load_history(history)
    curve = loaded.curve(parse_month(month, "month"), "month")
    rates = dict(zip(LABELS, curve, strict=True))
    return CurveLookup(rates, [*day_warnings(month, "month"), *loaded.notices])
