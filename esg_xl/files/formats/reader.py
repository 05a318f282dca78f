"""What every format's reader has in common: one stored piece of a scenario set."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS, Month
from esg_xl.files.tables.digits import Digits
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.numbering import MOST_SCENARIOS
from esg_xl.scenarios.set_info import SetInfo

Series = Mapping[str, Floats]
Blocks = Generator[Callable[[], Series], None, None]


@dataclass(frozen=True)
class StatedFacts:
    """What a file says about its set. None stands for a fact that it does not state."""

    start: Month | None = None
    rates: str | None = None
    """Whether the Treasury series are "bond" (par) yields or "spot" rates."""
    attributes: SetAttributes | None = None

    def filled_from(self, other: "StatedFacts") -> "StatedFacts":
        """Return these facts, with the other's in place of those that are not stated."""
        return StatedFacts(
            self.start or other.start,
            self.rates or other.rates,
            self.attributes or other.attributes,
        )


class Reader(ABC):
    paths: Sequence[Path]
    names: tuple[str, ...]
    numbers: Sequence[int] | None = None
    months: Sequence[int] | None = None
    """These two are None where the file does not say."""
    digits: int | None = None
    stated: StatedFacts = StatedFacts()
    warnings: tuple[str, ...] = ()
    """Of what had to be assumed, for a set with no manifest."""

    @property
    def place(self) -> str:
        return str(self.paths[0])

    @property
    def name(self) -> str:
        """The place without its folder."""
        return self.paths[0].name + self.place.removeprefix(str(self.paths[0]))

    def warn(self, *warnings: str) -> None:
        self.warnings += warnings

    def shown_digits(self) -> Digits:
        return Digits(self.digits)

    def scan(self) -> None:  # noqa: B027
        """Learn what the file itself says of its scenarios and months; no manifest does."""

    @abstractmethod
    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        """A task per `size` scenarios. An InputError if the file is not shaped as `info` says."""

    def annotate(self, info: SetInfo) -> SetInfo:
        """Add what a reader must know of these files, with a manifest or without."""
        return info

    def fetch(self, names: Sequence[str], numbers: Sequence[int], info: SetInfo) -> Series | None:
        """These scenarios without reading the others, if the format allows that."""
        return None


def wrong_length(place: str, info: SetInfo, too_short: bool) -> InputError:
    has = "is cut off before the last" if too_short else "holds more than all"
    return InputError(
        place, f"{has} of the set's {len(info.numbers):,} scenarios. Get a whole copy of the set."
    )


def checked_axes(
    numbers: Iterable[float], months: Iterable[float], place: str
) -> tuple[Sequence[int], Sequence[int]]:
    """Scenario numbers and months as a file lists them."""
    listed, times = np.fromiter(numbers, float), np.fromiter(months, float)
    if not len(listed) or not len(times):
        raise InputError(place, "holds no scenarios. Check that it is the right file.")
    whole = (listed == listed.round()) & (listed >= 1) & (listed <= MOST_SCENARIOS)
    if not whole.all() or len(np.unique(listed)) < len(listed):
        raise InputError(
            place,
            "its scenario numbers must be whole numbers from 1, each in one run of rows. "
            "Sort it by scenario, then by month.",
        )
    rising = (times == times.round()).all() and (np.diff(times) > 0).all()
    if not (rising and times[0] == 0 and times[-1] <= 12 * MOST_YEARS):
        raise InputError(
            place,
            f"its months must be whole numbers that rise from 0 to at most {12 * MOST_YEARS}. "
            "Sort it by scenario, then by month.",
        )
    return compact(listed.tolist()), compact(times.tolist())


def compact(values: Sequence[float]) -> Sequence[int]:
    first, last = int(values[0]), int(values[-1])
    steps = np.diff(values)
    if len(steps) and steps[0] > 0 and (steps == steps[0]).all():
        return range(first, last + 1, int(steps[0]))
    return tuple(map(int, values))


def scan_labels(labels: Iterable[Floats], place: str) -> tuple[Sequence[int], Sequence[int]]:
    """The axes of a file with a row per scenario and month, from blocks of those two columns."""
    numbers: list[float] = []
    months: list[float] = []
    for block in labels:
        scenario = block[:, 0]
        starts = scenario != np.concatenate([numbers[-1:] or [np.nan], scenario[:-1]])
        months += block[starts.cumsum() + len(numbers) == 1, 1].tolist()
        numbers += scenario[starts].tolist()
    return checked_axes(numbers, months, place)


def check_labels(
    labels: Floats,
    numbers: Sequence[int],
    months: Sequence[float],
    place: Callable[[int], str],
    unit: str = "month",
) -> None:
    """Each scenario must have the months of the first. `place` names a row of `labels`."""
    expected = np.column_stack((np.repeat(numbers, len(months)), np.tile(months, len(numbers))))
    wrong = np.flatnonzero((labels != expected[: len(labels)]).any(axis=1))
    if len(wrong):
        (scenario, month), due = labels[wrong[0]], expected[wrong[0]]
        raise InputError(
            place(int(wrong[0])),
            f"has scenario {scenario:.10g}, {unit} {month:.10g} where scenario {due[0]:.10g}, "
            f"{unit} {due[1]:.10g} is due. A row is missing, repeated or out of order.",
        )
