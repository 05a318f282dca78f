"""Where an Academy run's inputs came from. The record is for auditors, and changes no number."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from esg_xl.core.json_types import Json, JsonObject, StoredJson
from esg_xl.core.months import Month, parse_month
from esg_xl.models.academy.mean_reversion import MeanReversion
from esg_xl.treasury.curves import LABELS, Curve, parse_curve
from esg_xl.treasury.history import History, HistoryRow, builtin_history
from esg_xl.treasury.shifts import parse_shift

# How every manifest marks a typed curve or mean reversion point. It is part of the file format, and
# is not a message, so it must never be reworded.
_TYPED_MARK = "given by the user"


@dataclass(frozen=True)
class CurveShift:
    """A shift of the starting curve."""

    before: Curve
    """The curve before the shift."""
    by: Curve
    """The amount that was added at each maturity."""


@dataclass(frozen=True, kw_only=True)
class Origins:
    """The source of a run's scenario numbers, mean reversion point, curve and history."""

    numbers: str = ""
    """How the scenarios were chosen, in words for people. No code may decide anything by it."""
    mrp: MeanReversion | None = None
    """The calculation of the mean reversion point, if a formula gave it."""
    is_mrp_typed: bool = False
    is_curve_typed: bool = False
    """False if the starting curve is the history's for the start month."""
    history: str = "built-in"
    """Where the history came from, in words for people."""
    history_added: Mapping[Month, HistoryRow] = field(default_factory=dict)
    """The user's months, up to the start, that the built-in history lacks."""
    history_changed: Mapping[Month, HistoryRow] = field(default_factory=dict)
    """The user's months, up to the start, that differ from the built-in history."""
    months_not_ended: tuple[Month, ...] = ()
    """The user's months, up to the start, that had not ended when the run was made."""
    shift: CurveShift | None = None
    like: str | None = None
    """The name of the set that the run was based on."""
    pick_at: Month | None = None
    """The month whose curve the subset was ranked on, if the user chose one."""

    @property
    def mrp_formula(self) -> str | None:
        """The name of the formula that gave the mean reversion point, if one did."""
        return None if self.mrp is None else self.mrp.formula

    def recorded_history(self) -> History:
        """Return the history that the run was made with, as far as its start."""
        own_rows = {**self.history_added, **self.history_changed}
        if not own_rows:
            return builtin_history()
        return History({**builtin_history().rows, **own_rows}, self.history)

    def to_json(self, start: Month) -> JsonObject:
        """Return the record as the manifest of a run from `start` stores it."""
        stored: dict[str, Json] = {"numbers": self.numbers}
        if self.is_mrp_typed:
            stored["mrp"] = {"formula": _TYPED_MARK}
        elif self.mrp is not None:
            stored["mrp"] = self.mrp.to_json()
        stored["curve"] = _TYPED_MARK if self.is_curve_typed else f"the history's {start}"
        stored["history"] = self.history
        if self.history_changed:
            stored["history_changed"] = _rows_to_json(self.history_changed)
        if self.history_added:
            stored["history_added"] = _rows_to_json(self.history_added)
        if self.months_not_ended:
            stored["months_not_ended"] = [str(month) for month in self.months_not_ended]
        if self.shift is not None:
            stored["shift"] = {
                "from": curve_to_json(self.shift.before),
                "by": curve_to_json(self.shift.by),
            }
        if self.like is not None:
            stored["like"] = self.like
        if self.pick_at is not None:
            stored["pick_at"] = str(self.pick_at)
        return stored

    @classmethod
    def from_json(cls, stored: StoredJson) -> "Origins":
        """Read the record from the manifest of any release."""
        mrp = stored.optional_section("mrp")
        is_mrp_typed = mrp.optional("formula", str) == _TYPED_MARK
        calculated_mrp = None
        if stored.has("mrp") and not is_mrp_typed:
            calculated_mrp = _mrp_from_json(mrp)
        shift = None
        if stored.has("shift"):
            recorded = stored.section("shift")
            shift = CurveShift(parse_curve(recorded["from"]), parse_shift(recorded["by"]))
        not_ended = stored.items("months_not_ended") if stored.has("months_not_ended") else ()
        return cls(
            numbers=stored.optional("numbers", str) or "",
            mrp=calculated_mrp,
            is_mrp_typed=is_mrp_typed,
            is_curve_typed=stored.optional("curve", str) == _TYPED_MARK,
            history=stored.optional("history", str) or cls.history,
            history_added=_rows_from_json(stored.optional_section("history_added")),
            history_changed=_rows_from_json(stored.optional_section("history_changed")),
            months_not_ended=tuple(parse_month(month, "history") for month in not_ended),
            shift=shift,
            like=stored.optional("like", str),
            pick_at=parse_month(stored["pick_at"], "pick_at") if stored.has("pick_at") else None,
        )


def curve_to_json(curve: Curve) -> dict[str, float]:
    """Return a curve's rates under their maturities, like {"3m": 0.0367, ...}."""
    return dict(zip(LABELS, curve, strict=True))


def _mrp_from_json(stored: StoredJson) -> MeanReversion:
    return MeanReversion(
        mrp=stored.number("mrp"),
        unrounded=stored.number("unrounded"),
        formula=stored.get("formula", str),
        through=parse_month(stored["through"], "through"),
        median_600=stored.number("median_600"),
        mean_120=stored.number("mean_120"),
        mean_36=stored.number("mean_36"),
        months_used=stored.get("months_used", int),
    )


def _rows_to_json(rows: Mapping[Month, HistoryRow]) -> JsonObject:
    return {str(month): list(row) for month, row in rows.items()}


def _rows_from_json(stored: StoredJson) -> dict[Month, HistoryRow]:
    rows = {}
    for month in stored.entries:
        rates = [rate for rate in stored.items(month) if isinstance(rate, int | float | None)]
        if len(rates) != len(LABELS):
            raise ValueError(f"the history's {month} is not ten rates")
        rows[parse_month(month, "history")] = tuple(rates)
    return rows
