"""The headings that mean "scenario", and the scenario numbers that labels hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from esg_xl.core.money import as_money
from esg_xl.core.values import CellValue
from esg_xl.files.cells.words import says_only, words

# From the surest word to the least sure: in "Run 3, scenario 10" the scenario's number is 10.
_WORDS_BY_RANK = (
    ("scenario", "scenarios", "scen", "scn"),
    ("simulation", "sim", "trial", "path", "iteration", "iter"),
    ("run",),
)
SCENARIO_WORDS = frozenset(word for rank in _WORDS_BY_RANK for word in rank)
_KINDS_OF_SCENARIO = {"esg", "economic", "stochastic", "exclusion", "test", "sert"}

# A whole number, but not part of a decimal or a date, nor a size such as 1%, 100bp or 20y.
_WHOLE = (
    r"(?<![\d+])(?<!\d[.,])(\d{1,3}(?:,\d{3})+|\d{1,9})"
    r"(?!\d|[.,]\d| ?(?:%|bps?\b|pct\b|percent\b)|(?:y|yr|m|mo|q\d)\b)"
)
_WHOLE_NUMBER = re.compile(_WHOLE)
_AFTER_SCENARIO_WORD = [
    re.compile(rf"(?<![a-z])(?:{'|'.join(rank)})[ _.-]*(?:number|num|no|nr|id)?[ _.:#=(-]*{_WHOLE}")
    for rank in _WORDS_BY_RANK
]
_SHORT_LABEL = re.compile(r"(?:s[ _.-]*#?|#) ?(\d{1,9})")
_R_COLUMN_NAME = re.compile(r"[xv][ _.]?(\d{1,9})", re.IGNORECASE)
_CHANGE_TO_CAPITAL = re.compile(r"(?<=[a-z])(?=[A-Z])")
_SHOCK_WORDS = {"up", "down", "dn", "plus", "minus", "shift", "shock"}
_DATE = re.compile(
    r"\b20[2-4]\d[-/](0[1-9]|1[0-2])([-/]\d\d)?(?!\d)"  # 2025-12 or 2025-12-31
    r"|\b\d\d?/\d\d?/\d+"  # 12/31/2025
    r"|20\d\d ?q[1-4](?!\d)"  # 2025Q4
)
_SIGNED_NUMBER = re.compile(r"(?:^|\s)[-+\N{MINUS SIGN}]\d")


def names_scenario(heading: CellValue) -> bool:
    """Return whether a heading means "scenario". It may be Run, which `names_run` tells apart.

    >>> [names_scenario(cell) for cell in ("// Scenario", "Trial no.", "ESG scenario", "Test")]
    [True, True, True, False]
    """
    has_the_word = not SCENARIO_WORDS.isdisjoint(words(heading))
    return has_the_word and says_only(heading, SCENARIO_WORDS | _KINDS_OF_SCENARIO)


def names_run(heading: CellValue) -> bool:
    """Return whether a heading says Run, which may number the whole run and not its scenarios."""
    return "run" in words(heading)


def spelled_scenario_number(label: CellValue) -> int | None:
    """Return the number that a label's own words call a scenario's. A bare number gives None.

    >>> labels = ("S7", "#7", "scen_007", "SERT Scenario 7", "Scenario 7 - term", "Scenario 7.csv")
    >>> {spelled_scenario_number(label) for label in labels}
    {7}
    >>> [spelled_scenario_number(label) for label in ("7", "Plan 7", "Up 100", "Scenario 1%")]
    [None, None, None, None]
    """
    if not isinstance(label, str):
        return None
    text = _lower_case(label)
    if short := _SHORT_LABEL.fullmatch(text):
        return int(short[1])
    for pattern in _AFTER_SCENARIO_WORD:
        numbers = {_as_int(digits) for digits in pattern.findall(text)}
        if numbers:
            return numbers.pop() if len(numbers) == 1 else None
    return None


def scenario_number(label: CellValue, *, decimal_comma: bool = False) -> int | None:
    """Return the number in a label that is known to be a scenario's, or None if it is a name.

    The number may be 0 or very large. The reader checks its range.

    >>> [scenario_number(label) for label in (7.0, "7", "X7", "Scenario 7", "7.5", "$7", "Base")]
    [7, 7, 7, 7, None, None, None]
    """
    number = as_money(label, decimal_comma=decimal_comma)
    if number is not None:
        is_whole = number.is_integer() and number >= 0 and "$" not in str(label)
        return int(number) if is_whole else None
    if from_r := _R_COLUMN_NAME.fullmatch(str(label).strip()):
        return int(from_r[1])
    return spelled_scenario_number(label)


@dataclass(frozen=True)
class LabelNumbers:
    """The numbers that a row or column of labels holds."""

    numbers: tuple[int | None, ...]
    """One for each label. It is None where a label has no number, or several that could be it."""
    is_certain: bool
    """True if the labels say that these are scenario numbers. "Case 7" does not say so."""

    @property
    def is_complete(self) -> bool:
        """Whether each label has a number of its own."""
        return None not in self.numbers and len(set(self.numbers)) == len(self.numbers)

    @property
    def follows_row_order(self) -> bool:
        """Whether the numbers agree with counting the rows from 1. If not, never count the rows."""
        if all(number is None for number in self.numbers):
            return False
        return all(number in (None, row) for row, number in enumerate(self.numbers, 1))


def numbers_in_labels(labels: Sequence[CellValue]) -> LabelNumbers | None:
    """Return the numbers that tell these labels apart, or None if the labels are just names.

    The size of a shock, as in "Up 100" or "Down 1%", is part of a name.

    >>> numbers_in_labels(["2025 case 10.csv", "2025 case 2.csv"])
    LabelNumbers(numbers=(10, 2), is_certain=False)
    >>> numbers_in_labels(["Down 100", "Base", "Up 100"]) is None
    True
    """
    certain = tuple(scenario_number(label) for label in labels)
    if _tells_most_apart(certain):
        return LabelNumbers(certain, is_certain=True)

    numbers_by_label = [_whole_numbers(label) for label in labels]
    candidates = set()
    for position in (0, 1, 2, -1):
        numbers = tuple(_number_at(position, numbers) for numbers in numbers_by_label)
        if len(labels) > 1 and _tells_most_apart(numbers):
            candidates.add(numbers)
    if not candidates:
        return None
    complete = [numbers for numbers in candidates if LabelNumbers(numbers, False).is_complete]
    best = complete or list(candidates)
    if len(best) > 1:
        return LabelNumbers((None,) * len(labels), is_certain=False)
    return LabelNumbers(best[0], is_certain=False)


def _tells_most_apart(numbers: Sequence[int | None]) -> bool:
    """Return whether there are different numbers for more than half of the labels."""
    return 2 * len(set(numbers) - {None}) > len(numbers)


def _whole_numbers(label: CellValue) -> list[int]:
    """Return the whole numbers in a label that could number it."""
    if not isinstance(label, str):
        return []
    text = _DATE.sub(" ", _lower_case(label))
    if _SIGNED_NUMBER.search(text):
        return []
    numbers = []
    for match in _WHOLE_NUMBER.finditer(text):
        words_before = words(text[: match.start()])
        words_after = words(text[match.end() :])
        follows_shock = bool(words_before) and words_before[-1] in _SHOCK_WORDS
        # "100 up" is a shock, but "1 up" and "3 - Pop down" are numbered names.
        number = _as_int(match[1])
        precedes_shock = (
            number % 25 == 0 and len(words_after) == 1 and words_after[0] in _SHOCK_WORDS
        )
        if not (follows_shock or precedes_shock):
            numbers.append(number)
    return numbers


def _number_at(position: int, numbers: Sequence[int]) -> int | None:
    return numbers[position] if -len(numbers) <= position < len(numbers) else None


def _lower_case(label: str) -> str:
    return " ".join(_CHANGE_TO_CAPITAL.sub(" ", label).lower().split())


def _as_int(digits: str) -> int:
    return int(digits.replace(",", ""))
