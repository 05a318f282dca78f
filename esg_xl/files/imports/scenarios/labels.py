"""The scenario numbers that a table's labels give, and the checks that tables agree on them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from esg_xl.core.errors import InputError, shown
from esg_xl.core.values import CellValue, is_percent
from esg_xl.files.cells.numbers import is_number
from esg_xl.files.cells.scenario_labels import (
    SCENARIO_WORDS,
    numbers_in_labels,
    scenario_number,
    spelled_scenario_number,
)
from esg_xl.files.cells.summaries import is_summary, summary_error
from esg_xl.files.cells.words import bare_number, words
from esg_xl.numerics.arrays import Floats


@dataclass(frozen=True)
class ScenarioLabels:
    """What a table calls its scenarios: a number for each, or else a name for each."""

    numbers: Floats | None = None
    names: Sequence[str] = ()
    is_certain: bool = True
    """False if the numbers come from labels such as "Case 7", which do not say what they count."""

    @property
    def is_count(self) -> bool:
        """Whether the numbers just count the scenarios, from 0 or from 1."""
        if self.numbers is None:
            return False
        return self.numbers[0] in (0, 1) and bool((np.diff(self.numbers) == 1).all())


def read_labels(
    texts: Sequence[str], place: Callable[[int], str], *, are_rows: bool = True
) -> ScenarioLabels:
    """Return the numbers or names in a table's scenario labels. `place` names one by its index.

    Labels that hold numbers are never passed off as names, unless the numbers count the rows.
    """
    # Beside -1%, the label 1% is the size of a shock and not a percentile.
    are_shocks = any(is_percent(text) and text.startswith(("-", "+")) for text in texts)
    for index, text in enumerate(texts):
        if is_summary(text) and not (are_shocks and is_number(text)):
            raise summary_error(place(index), text)

    plain_numbers = [_plain_number(text) for text in texts]
    if None not in plain_numbers:
        return ScenarioLabels(np.array(plain_numbers, dtype=float))
    if are_rows and bare_number(texts[0]) is not None:
        # Below numbered rows, one without a number may well be a total.
        index = plain_numbers.index(None)
        raise InputError(
            place(index),
            f"{shown(texts[index])} is not a scenario number. Give the row a number, or delete "
            "the row.",
            code="not-a-scenario-number",
        )

    in_labels = numbers_in_labels(texts)
    if in_labels is None:
        # These are names, unless one of them calls itself a scenario of another row.
        for index, text in enumerate(texts):
            if spelled_scenario_number(text) not in (None, index + 1):
                raise _unclear_numbers(place(index), text)
        return ScenarioLabels(names=texts)
    if in_labels.is_complete:
        labels = ScenarioLabels(np.array(in_labels.numbers, dtype=float), is_certain=False)
        return ScenarioLabels(names=texts) if labels.is_count else labels
    if in_labels.follows_row_order:
        return ScenarioLabels(names=texts)
    out_of_order = (i for i, number in enumerate(in_labels.numbers) if number not in (None, i + 1))
    index = next(out_of_order, 0)
    raise _unclear_numbers(place(index), texts[index])


def says_scenario(label: CellValue) -> bool:
    """Return whether a label says in words that it is a scenario's, as "Scenario 7" does."""
    has_the_word = not SCENARIO_WORDS.isdisjoint(words(label))
    return has_the_word and spelled_scenario_number(label) is not None


def _plain_number(text: str) -> float | None:
    """Return the number in "7" or "Scenario 7". One such as 7.5 is refused later, by its range."""
    number = bare_number(text)
    return scenario_number(text) if number is None else number


def _unclear_numbers(place: str, label: str) -> InputError:
    return InputError(
        place,
        f"the number in {shown(label)} does not follow the order of the scenarios, and the labels "
        "do not give each scenario one number of its own. Label every scenario with its number, "
        "like 7 or Scenario 7.",
        code="unclear-scenario-labels",
    )
