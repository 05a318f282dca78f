"""What the readers of all formats have in common. A set is read through one or more of them."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS, Month
from esg_xl.core.notices import Notice
from esg_xl.files.tables.digits import Digits
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.numbering import MOST_SCENARIOS
from esg_xl.scenarios.set_info import SetInfo

SeriesValues = Mapping[str, Floats]
"""The values of some scenarios by series. Each array has a row per scenario."""
Blocks = Generator[Callable[[], SeriesValues], None, None]
"""A task for each block of scenarios, in order. The tasks may run on any thread."""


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
    """Reads some or all of a set's series from one file, one tab, or the parts of one file."""

    paths: Sequence[Path]
    names: tuple[str, ...]
    """The series that it holds."""
    numbers: Sequence[int] | None = None
    """The scenario numbers, if the file lists them. `scan` may have to find them first."""
    months: Sequence[int] | None = None
    """The months, if the file lists them. `scan` may have to find them first."""
    digits: int | None = None
    """The decimals that the file says its values are rounded to."""
    stated: StatedFacts = StatedFacts()
    notices: tuple[Notice, ...] = ()
    """What had to be assumed or left out. They are shown only for a set with no manifest."""

    @property
    def place(self) -> str:
        """The file, and the tab if there is one, for an error's field."""
        return str(self.paths[0])

    @property
    def name(self) -> str:
        """The place without its folder, for a warning."""
        return self.paths[0].name + self.place.removeprefix(str(self.paths[0]))

    def notify(self, *notices: Notice) -> None:
        """Add notes or warnings about how the file is read."""
        self.notices += notices

    def shown_digits(self) -> Digits:
        """Return the decimals that the values were rounded to, as far as the file shows."""
        return Digits(self.digits)

    def scan(self) -> None:  # noqa: B027
        """Find the `numbers` and `months` in the file itself. A set's manifest spares this."""

    @abstractmethod
    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        """Yield a task per `size` scenarios. Refuse a file that is not shaped as `info` says."""

    def annotate(self, info: SetInfo) -> SetInfo:
        """Return the set's description with what a user must know of this format."""
        return info

    def fetch(
        self, names: Sequence[str], numbers: Sequence[int], info: SetInfo
    ) -> SeriesValues | None:
        """Return these scenarios without reading the others, or None if the format cannot."""
        return None


def wrong_length(place: str, info: SetInfo, too_short: bool) -> InputError:
    """Return the refusal of a file that holds fewer or more scenarios than its set."""
    if too_short:
        fault = "is cut off before the last of"
        code = "cut-off"
    else:
        fault = "holds more than"
        code = "too-many-scenarios"
    return InputError(
        place,
        f"{fault} the set's {len(info.numbers):,} scenarios. Get a complete copy of the set.",
        code=code,
    )


def other_times(place: str) -> InputError:
    """Return the refusal of a table that holds fewer or more times than its set."""
    return InputError(
        place,
        "does not have the same times as the rest of the set. Get a complete copy of the set.",
        code="other-times",
    )


def checked_axes(
    numbers: Iterable[float], months: Iterable[float], place: str
) -> tuple[Sequence[int], Sequence[int]]:
    """Return the scenario numbers and the months that a file lists, once both are checked."""
    return checked_numbers(numbers, place), checked_months(months, place)


def checked_numbers(numbers: Iterable[float], place: str) -> Sequence[int]:
    """Return a file's scenario numbers. Each must be a whole number from 1, and come once."""
    listed = np.fromiter(numbers, float)
    if len(listed) == 0:
        raise _no_scenarios(place)
    are_valid = (listed == listed.round()) & (listed >= 1) & (listed <= MOST_SCENARIOS)
    if not are_valid.all() or len(np.unique(listed)) < len(listed):
        raise InputError(
            place,
            "the scenario numbers must be whole numbers from 1, and each scenario's rows must "
            "come together, once. Sort the table by scenario, and then by month.",
            code="bad-scenario-numbers",
        )
    return as_range_if_even(listed.tolist())


def checked_months(months: Iterable[float], place: str) -> Sequence[int]:
    """Return a file's months. They must be whole numbers that rise from 0."""
    listed = np.fromiter(months, float)
    if len(listed) == 0:
        raise _no_scenarios(place)
    are_whole_and_rising = (listed == listed.round()).all() and (np.diff(listed) > 0).all()
    if not (are_whole_and_rising and listed[0] == 0 and listed[-1] <= 12 * MOST_YEARS):
        raise InputError(
            place,
            f"the months must be whole numbers that rise from 0 to at most {12 * MOST_YEARS}. "
            "Sort the table by scenario, and then by month.",
            code="times-out-of-order",
        )
    return as_range_if_even(listed.tolist())


def _no_scenarios(place: str) -> InputError:
    return InputError(
        place, "holds no scenarios. Check that it is the right file.", code="no-scenarios"
    )


def as_range_if_even(numbers: Sequence[float]) -> Sequence[int]:
    """Return whole numbers as a range if they rise evenly, which takes no memory."""
    steps = np.diff(numbers)
    if len(steps) > 0 and steps[0] > 0 and (steps == steps[0]).all():
        return range(int(numbers[0]), int(numbers[-1]) + 1, int(steps[0]))
    return tuple(map(int, numbers))


def scan_labels(labels: Iterable[Floats], place: str) -> tuple[Sequence[int], Sequence[int]]:
    """Return the scenario numbers and months of a file with a row per scenario and month.

    `labels` gives those two columns, a block of rows at a time.
    """
    numbers: list[float] = []
    months: list[float] = []
    for block in labels:
        scenarios = block[:, 0]
        previous = numbers[-1] if numbers else np.nan
        begins_a_scenario = scenarios != np.concatenate([[previous], scenarios[:-1]])
        is_of_first_scenario = begins_a_scenario.cumsum() + len(numbers) == 1
        months += block[is_of_first_scenario, 1].tolist()
        numbers += scenarios[begins_a_scenario].tolist()
    return checked_axes(numbers, months, place)


def check_labels(
    labels: Floats,
    numbers: Sequence[int],
    months: Sequence[float],
    place: Callable[[int], str],
    unit: str = "month",
) -> None:
    """Refuse rows that do not go through these `months` for each of these scenario `numbers`.

    `labels` has each row's scenario and time. `place` names a row by its index.
    """
    expected = np.column_stack((np.repeat(numbers, len(months)), np.tile(months, len(numbers))))
    wrong = np.flatnonzero((labels != expected[: len(labels)]).any(axis=1))
    if len(wrong) == 0:
        return
    row = int(wrong[0])
    scenario, month = labels[row]
    due_scenario, due_month = expected[row]
    raise InputError(
        place(row),
        f"has scenario {scenario:.10g}, {unit} {month:.10g} where scenario {due_scenario:.10g}, "
        f"{unit} {due_month:.10g} is expected. A row is missing, repeated or out of order.",
        code="row-out-of-order",
    )
