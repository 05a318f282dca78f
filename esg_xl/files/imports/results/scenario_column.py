"""Finds the scenario number of each row of results, if the table shows it.

In order of trust, the numbers come from:

1. a column with a heading like Scenario;
2. labels that spell the number out, like "SERT Scenario 10";
3. whole numbers under a heading like ID, or in a first column that has no heading;
4. other labels that hold a number, like "Case 10".

If there are none, a job may count the rows. It may not if anything shows them to be in another
order, which `RowLabels` records.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from esg_xl.core.errors import InputError, shown
from esg_xl.core.money import as_money
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import NO_SAVED_VALUE, UNSAVED, CellValue, is_blank
from esg_xl.files.cells.numbers import is_amount
from esg_xl.files.cells.scenario_labels import (
    LabelNumbers,
    names_run,
    numbers_in_labels,
    scenario_number,
    spelled_scenario_number,
)
from esg_xl.files.cells.words import numbered, words
from esg_xl.files.imports.results.layout import AmountsLayout, Row, cell_text, heads_scenarios
from esg_xl.files.tables.xlsx.cells import cell_at
from esg_xl.scenarios.numbering import FULL_SET, MOST_SCENARIOS

_COUNTER_HEADING = re.compile(
    r"(?:(?:run|row|case)[ _]?)?(?:number|num|no\.?|id|#)|run|row|case|index|n|unnamed: 0",
    re.IGNORECASE,
)
_HEADS_OTHER_NUMBERS = {"date", "time", "timestamp", "elapsed", "runtime", "duration", "version"}
_DATE_OR_TIME = re.compile(r"(\d+([-/.])\w+\2\d+|\d+:\d\d)[-+\d:.TZ ]*([AP]M)?", re.IGNORECASE)


@dataclass(frozen=True)
class RowLabels:
    """What a table shows of the scenario in each of its rows."""

    columns: Sequence[int] = ()
    """The columns that label the rows, and so hold no results."""
    numbers: tuple[int, ...] | None = None
    reordered: bool = False
    """True if there are no numbers, and pandas' index shows that the rows were sorted."""
    unclear_column: str | None = None
    """A column whose numbers disagree with the row order, but cannot be used as they are."""
    notices: Sequence[Notice] = ()


def find_labels(
    layout: AmountsLayout, decimal_comma: bool, first_is_label: bool = False
) -> RowLabels:
    """Return the scenario numbers of a table's rows, and the columns that label them.

    `first_is_label` says that the first column holds no amounts, whatever its heading.
    """
    return _LabelFinder(layout, decimal_comma).find(first_is_label)


class _LabelFinder:
    def __init__(self, layout: AmountsLayout, decimal_comma: bool) -> None:
        self._layout = layout
        self._place = layout.table.place
        self._decimal_comma = decimal_comma
        self._numbers_by_column: dict[int, list[int | None]] = {}

    def find(self, first_is_label: bool) -> RowLabels:
        layout = self._layout
        headed = self._columns_headed_scenario()
        if len(layout.columns) == 1 and not headed:
            return RowLabels()
        counters = [
            column
            for column in layout.columns
            if heads_a_counter(layout.heading(column)) and self._is_mostly_whole(column)
        ]
        first = layout.columns[0]
        may_be_index = first not in headed and (first_is_label or not layout.heading(first))
        index = [first] if may_be_index and self._is_mostly_whole(first) else []
        if headed:
            return RowLabels([*headed, *counters, *index], self._checked_numbers(headed[0]))

        text_columns = [column for column in layout.columns if _is_text(layout.cells(column))]
        spelled = [column for column in text_columns if _spells_scenarios(layout.cells(column))]
        if spelled:
            self._refuse_disagreement(spelled[0], spelled[1:])
            if layout.heading_row is None:
                index = []  # With no headings at all, the first column may hold the amounts.
            return RowLabels([*spelled, *counters, *index], self._checked_numbers(spelled[0]))

        labels = self._labels_from_counters(counters, index)
        in_row_order = tuple(range(1, len(layout.body) + 1))
        if labels.numbers in (None, in_row_order):
            # A counter that follows the rows may have been added after they were sorted.
            return self._with_numbers_in_text(labels, text_columns)
        return labels

    def _columns_headed_scenario(self) -> list[int]:
        """Return the columns with a heading like Scenario or Trial, the one to use first."""
        layout = self._layout
        headed = [column for column in layout.columns if heads_scenarios(layout.heading(column))]
        headed.sort(key=lambda column: not _says_scenario(layout.heading(column)))
        if len(headed) < 2:
            return headed
        # Scenario outranks Trial or Path. But two columns of one rank must agree.
        best = layout.heading(headed[0])
        rivals = [
            column
            for column in headed
            if _says_scenario(layout.heading(column)) or layout.heading(column) == best
        ]
        if len(rivals) > 1:
            # One of them may only name the scenarios.
            headed.sort(key=lambda column: not self._is_mostly_whole(column))
            self._refuse_disagreement(headed[0], rivals)
        return headed

    def _refuse_disagreement(self, chosen: int, rivals: Sequence[int]) -> None:
        for rival in rivals:
            if self._is_mostly_whole(rival) and self._numbers(rival) != self._numbers(chosen):
                raise InputError(
                    self._place,
                    f"has two columns of scenario numbers, {self._layout.column_name(chosen)} and "
                    f"{self._layout.column_name(rival)}, which differ. Remove one of them.",
                    code="repeated-column",
                )

    def _labels_from_counters(self, counters: list[int], index: list[int]) -> RowLabels:
        for column in (*counters, *index):
            labels = self._labels_from_whole_numbers(column)
            if labels is not None:
                return replace(labels, columns=[column, *counters])
        return RowLabels(counters)

    def _labels_from_whole_numbers(self, column: int) -> RowLabels | None:
        """Read whole numbers that no heading calls scenarios. Return None if they are results."""
        layout = self._layout
        numbers = [number for number in self._numbers(column) if number is not None]
        count = len(layout.body)
        has_heading = layout.heading_row is not None
        if numbers == list(range(count)):
            return RowLabels()  # pandas' index.
        if has_heading and 0 in numbers and len(set(numbers)) == count:
            return RowLabels(reordered=True)
        if sorted(numbers) == list(range(1, count + 1)):
            return RowLabels(numbers=tuple(numbers))
        if len(set(numbers)) == 1 and not (has_heading and count == 1):
            return None  # Such as the starting assets, or the number of the run.
        if not has_heading:
            if min(numbers) == 0 or max(numbers) > max(FULL_SET, 2 * count):
                return None
            is_rising = all(earlier <= later for earlier, later in pairwise(numbers))
            if not is_rising or self._rows_may_be_split_amounts():
                raise InputError(
                    self._place,
                    "has no heading, and its first column could be scenario numbers or amounts. "
                    "Add a heading row like Scenario,Reserve, and put any amount with a comma in "
                    "quotes.",
                    code="no-heading",
                )
        guess = warning(
            "scenario-column-assumed",
            f"Column {layout.column_name(column)} of {self._place} is read as scenario numbers. "
            "To confirm that, give the column the heading Scenario.",
        )
        return RowLabels(numbers=self._checked_numbers(column), notices=[guess])

    def _rows_may_be_split_amounts(self) -> bool:
        """Return whether each row could be one amount, cut apart at its thousands commas."""
        table = self._layout.table
        lines = (",".join(map(cell_text, table.rows[row])) for row in self._layout.body)
        return table.delimiter == "," and all(as_money(line) is not None for line in lines)

    def _with_numbers_in_text(self, labels: RowLabels, text_columns: Sequence[int]) -> RowLabels:
        """Add the numbers of labels like "Case 10", if those disagree with the row order."""
        layout = self._layout
        disagreeing: dict[int, LabelNumbers] = {}
        for column in text_columns:
            if _holds_other_numbers(layout.heading(column), layout.cells(column)[0]):
                continue
            in_text = numbers_in_labels(layout.cells(column))
            if in_text is None or in_text.follows_row_order:
                continue
            if in_text.numbers != tuple(range(len(layout.body))):  # They may count from 0.
                disagreeing[column] = in_text
        if not disagreeing:
            return labels

        column, in_text = next(iter(disagreeing.items()))
        name = layout.column_name(column)
        numbers = tuple(n for n in in_text.numbers if n is not None and 1 <= n <= MOST_SCENARIOS)
        columns_agree = len({other.numbers for other in disagreeing.values()}) == 1
        is_usable = in_text.is_complete and len(numbers) == len(layout.body) and columns_agree
        if not is_usable or labels.numbers is not None:
            return RowLabels(labels.columns, unclear_column=name)
        notices = []
        if not in_text.is_certain:
            example = f"{shown(layout.cells(column)[0])} is scenario {numbers[0]}"
            notices.append(
                warning(
                    "scenario-column-assumed",
                    f"The numbers in column {name} of {self._place} are read as scenario numbers, "
                    f"so {example}. If that is wrong, add a column headed Scenario.",
                )
            )
        return RowLabels([*labels.columns, *disagreeing], numbers, notices=notices)

    def _numbers(self, column: int) -> list[int | None]:
        """Return the scenario number that each cell of a column could be, or None."""
        if column not in self._numbers_by_column:
            numbers = []
            for cell in self._layout.cells(column):
                number = scenario_number(cell, decimal_comma=self._decimal_comma)
                numbers.append(number if number is not None and number <= MOST_SCENARIOS else None)
            self._numbers_by_column[column] = numbers
        return self._numbers_by_column[column]

    def _is_mostly_whole(self, column: int) -> bool:
        numbers = self._numbers(column)
        return 2 * numbers.count(None) < len(numbers)

    def _checked_numbers(self, column: int) -> tuple[int, ...]:
        """Return a column's scenario numbers, and refuse the first row that has no good one."""
        table = self._layout.table
        row_of_scenario: dict[int, int] = {}
        for row, number in zip(self._layout.body, self._numbers(column), strict=True):
            if number is None or number == 0:
                cell = cell_at(table.rows, row, column)
                raise not_a_scenario(table.place_of(row, column if cell == UNSAVED else None), cell)
            if number in row_of_scenario:
                earlier = table.place_of(row_of_scenario[number]).removeprefix(f"{table.place}, ")
                raise InputError(
                    table.place_of(row),
                    f"scenario {number} is repeated from {earlier}. Remove one of the two rows. "
                    "If they are parts of the business, name each part in a column headed Segment.",
                    code="repeated-scenario",
                )
            row_of_scenario[number] = row
        return tuple(row_of_scenario)


def not_a_scenario(place: str, cell: CellValue) -> InputError:
    """Return the refusal of a cell that should hold a scenario number."""
    if cell == UNSAVED:
        return InputError(place, NO_SAVED_VALUE, code="formula-not-calculated")
    if is_blank(cell):
        problem = "has no scenario number. Enter the number, or remove what is not a scenario."
    elif scenario_number(cell) == 0:
        problem = (
            "is scenario 0, but scenarios are numbered from 1. If scenario 0 is a base run, remove "
            "it. If your system counts from 0, add 1 to each number."
        )
    else:
        problem = (
            f"{shown(cell)} is not a scenario number. Correct it, or remove what is not a scenario."
        )
    return InputError(place, problem, code="not-a-scenario-number")


def heads_a_counter(heading: str) -> bool:
    """Return whether a heading is like ID or Row, so that whole numbers under it are labels."""
    return bool(_COUNTER_HEADING.fullmatch(heading))


def _says_scenario(heading: str) -> bool:
    """Return whether a heading says Scenario, Scen or Scn, and not just Trial or Path."""
    return "sc" in heading.lower()


def _is_text(cells: Row) -> bool:
    """Return whether a column begins with text, in its first or second row."""
    return any(isinstance(cell, str) and cell and not is_amount(cell) for cell in cells[:2])


def _holds_other_numbers(heading: str, first_label: CellValue) -> bool:
    """Return whether a column's numbers are plainly not scenarios', such as the time of a run."""
    if not _HEADS_OTHER_NUMBERS.isdisjoint(words(heading)):
        return True
    return bool(_DATE_OR_TIME.fullmatch(str(first_label)))


def _spells_scenarios(labels: Row) -> bool:
    """Return whether each row's label must be read as a scenario number, or else be refused."""
    if _is_only_a_scenario_label(labels[0]):
        return True
    number_in = {label: _spelled_number(label) for label in set(labels)}
    numbers = [number_in[label] for label in labels]
    if len(set(numbers) - {None}) < 2:
        return False  # The same on every row, it names the whole run.
    if numbers == list(range(len(numbers))):
        return False
    # A row among the numbered ones may have a name instead, such as "Baseline" in row 9.
    has_named_rows = None in numbers and numbers[-1] is not None
    return not (has_named_rows and LabelNumbers(tuple(numbers), True).follows_row_order)


def _spelled_number(label: CellValue) -> int | None:
    """Return the scenario number that a label spells out. "Run 3" may number the whole run."""
    number = spelled_scenario_number(label)
    return None if number is None or names_run(label) else number


def _is_only_a_scenario_label(label: CellValue) -> bool:
    """Return whether a label is like "Scenario 7", "S7" or "#7", with no other words.

    >>> [_is_only_a_scenario_label(label) for label in ("scen_007", "#7", "Term scenario 7")]
    [True, True, False]
    """
    parts = numbered(label)
    if parts is None or _spelled_number(label) is None:
        return False
    return parts.text in ("", "s") or heads_scenarios(parts.text)
