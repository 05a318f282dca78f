"""Where an Academy run's inputs came from, and what looks odd about them."""

from itertools import pairwise
from typing import Any

from esg_xl.core.months import Month, parse_month
from esg_xl.core.values import percent
from esg_xl.models.academy.rates import FLOOR
from esg_xl.models.academy.settings import AcademySettings
from esg_xl.treasury.curves import LABELS, LONG, SHORT, Curve
from esg_xl.treasury.history import History, builtin_history, same_rate
from esg_xl.treasury.shifts import basis_points

# The widest step between neighbouring maturities in the history is under half of this.
_ODD_STEP = 0.04


class Record:
    """What the manifest and the summary will say of the inputs."""

    def __init__(self) -> None:
        self.origins: dict[str, Any] = {}
        self.warnings: list[str] = []

    def note_odd_curve(self, curve: Curve) -> None:
        for (label, rate), (next_label, next_rate) in pairwise(zip(LABELS, curve, strict=True)):
            if abs(next_rate - rate) > _ODD_STEP:
                self.warnings.append(
                    f"The starting curve jumps from {percent(rate)} at {label} to "
                    f"{percent(next_rate)} at {next_label}. Check for a missing percent sign."
                )

    def note_lifted_rates(self, settings: AcademySettings) -> None:
        curve, p = settings.curve, settings.parameters
        under = {label: rate for label, rate in zip(LABELS, curve, strict=True) if rate < FLOOR}
        lifts = []
        if under:
            lowest = min(under, key=under.__getitem__)
            others = ", ".join(label for label in under if label != lowest)
            lifts.append(
                f"{lowest} is {percent(under[lowest])}, lifted by "
                f"{basis_points(FLOOR - under[lowest])} to the floor of {percent(FLOOR)}"
                + f", and {others} by no more"
                * bool(others)
            )
        for point, name in ((SHORT, "Minr2"), (LONG, "Minr1")):
            if max(curve[point], FLOOR) < p[name]:
                size = basis_points(p[name] - curve[point])
                lifts.append(
                    f"{LABELS[point]} is {percent(curve[point])}, {size} under {name} "
                    f"({percent(p[name])}), to which month 1 lifts it"
                )
        if lifts:
            self.warnings.append(
                f"The model lifts the starting curve: {'; '.join(lifts)}. So lowering the curve "
                "moves the paths less than you ask, and can even raise them."
            )

    def note_history(self, history: History, start: Month) -> None:
        """With the rows that are not built in, so that a manifest holds the whole history used."""
        self.origins["history"] = history.origin
        self.warnings += history.notes
        builtin = builtin_history().rows
        if history.rows is builtin:
            return
        for month, row in sorted(history.rows.items()):
            if month > start or row == builtin.get(month):
                continue
            if month not in builtin:
                self.origins.setdefault("history_added", {})[str(month)] = list(row)
            elif any(
                rate is not None and known is not None and not same_rate(rate, known)
                for rate, known in zip(row, builtin[month], strict=True)
            ):
                self.origins.setdefault("history_changed", {})[str(month)] = list(row)


def recorded_history(settings: AcademySettings) -> History:
    """The history that a stored run was made with, as far as its start."""
    origins, builtin = settings.origins, builtin_history()
    own = {**origins.get("history_added", {}), **origins.get("history_changed", {})}
    if not own:
        return builtin
    rows = {parse_month(month, "history"): tuple(row) for month, row in own.items()}
    return History({**builtin.rows, **rows}, str(origins["history"]))
