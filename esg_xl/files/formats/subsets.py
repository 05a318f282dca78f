"""Writes and reads the subsets file, which lists the scenarios of each picked subset.

The file has two forms (see `SubsetsForm`). The layout decides which is written. Both are read.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.core.values import StrPath, parse_choice, parse_whole
from esg_xl.files.formats.layouts import SubsetsForm
from esg_xl.files.formats.writer import FileRecord, Output, StreamWriter
from esg_xl.files.tables.text.decoding import read_text
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.decimals import significant_rows
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES, parse_numbers
from esg_xl.scenarios.source import Chunk

Subsets = dict[int, tuple[int, ...]]
"""The scenario numbers of each subset, by the subset's size."""

_SIZE_HEADINGS = [str(size) for size in SUBSET_SIZES]
_SEPARATORS = "\t;,|"
_SUBSET_TITLE = re.compile(r"\W*subset of (?P<size>[\d,. ]+?)\W*", re.IGNORECASE)
_THOUSAND_WITH_A_MARK = re.compile(r"1[.\s]000")
_POINT_BEFORE_THREE_DIGITS = re.compile(r"\d+\.\d{3}")
_LIST_ITEM = re.compile(r'[^\s,;|"]+')


@dataclass(frozen=True)
class Ranking:
    """The subsets, and the ranking of the full set that they were picked from."""

    subsets: Subsets
    ranks: Sequence[int] = ()
    """The rank of scenario 1, 2 and so on. It is empty for a list that came from elsewhere."""
    measures: Sequence[float] = ()
    """The significance measure of each scenario, in the same order."""


class SubsetsWriter(StreamWriter[list[Floats]]):
    """Writes the subsets file, once every scenario has gone by.

    `rank` makes the ranking. If `measure` names an extra of the source, `rank` is given that
    extra's value for every scenario. Otherwise it is given an empty array.
    """

    expected_bytes = 350_000

    def __init__(
        self, start: Month, output: Output, rank: Callable[[Floats], Ranking], measure: str = ""
    ) -> None:
        layout = output.file_layout
        name = layout.subsets_file_name.format(yyyymm=start.yyyymm, suffix=output.suffix)
        self.file_names = (name,)
        self.needs = (measure,) if measure else ()
        self._format_ranking = _FORMATTERS[layout.subsets_form]
        self._rank = rank
        self._measures: list[Floats] = [np.empty(0)]

    def encode(self, chunk: Chunk) -> list[Floats]:
        return [chunk.series[name] for name in self.needs]

    def append(self, encoded: list[Floats]) -> None:
        self._measures += encoded

    def finish(self) -> dict[str, FileRecord]:
        ranking = self._rank(np.concatenate(self._measures))
        self.write(self._format_ranking(ranking))
        return super().finish()


def _as_columns(ranking: Ranking) -> bytes:
    sizes = tuple(ranking.subsets)
    rows = [sizes, *zip_longest(*ranking.subsets.values(), fillvalue="")]
    lines = ["\t".join(map(str, row)) + "\r\n" for row in rows]
    return "".join(lines).encode("ascii")


def _as_rows_and_ranks(ranking: Ranking) -> bytes:
    text = b""
    for size, numbers in ranking.subsets.items():
        listed = ",".join(map(str, numbers))
        text += f'"Subset of {size}"\r\n{listed}\r\n'.encode("ascii")
    if ranking.ranks:
        scenario_numbers = np.arange(1, len(ranking.ranks) + 1)
        labels = np.column_stack((scenario_numbers, ranking.ranks))
        measures = np.array(ranking.measures)[:, None]
        text += b'"Scenario, rank, significance"\r\n'
        text += significant_rows(measures, labels).tobytes()
    return text


_FORMATTERS = {SubsetsForm.COLUMNS: _as_columns, SubsetsForm.ROWS_AND_RANKS: _as_rows_and_ranks}


def read_subsets(path: StrPath) -> Subsets:
    """Read a subsets file of either form. Each list must be as long as its heading says."""
    lines = read_text(path).split("\n")
    for index, line in enumerate(lines):
        if _SUBSET_TITLE.fullmatch(line):
            return _read_rows(str(path), lines, index)
        headings = [_plain_size(cell) for cell in _cells(line, _separator_of(line))]
        filled = [heading for heading in headings if heading]
        if filled and all(heading in _SIZE_HEADINGS for heading in filled):
            return _read_columns(str(path), lines, index, headings)
        if sum(heading.isdigit() for heading in filled) > 1:
            break  # The lists have begun, so a 200 further down is a scenario and not a size.
    raise InputError(
        str(path),
        "has no heading row with the subset sizes 1000, 500, 200, 50. "
        "Choose a run's ScenarioSubsets file.",
        code="no-heading",
    )


def _separator_of(heading_line: str) -> str | None:
    """Return the mark between the cells of a line, or None if only spaces separate them."""
    for mark in _SEPARATORS:
        if mark in heading_line:
            return mark
    return None


def _cells(line: str, separator: str | None) -> list[str]:
    return [cell.strip().strip('"').strip() for cell in line.split(separator)]


def _plain_size(cell: str) -> str:
    """Return a heading such as "1,000" or "50.0" as plain digits, and any other as it is."""
    if _THOUSAND_WITH_A_MARK.fullmatch(cell):
        return "1000"
    try:
        return str(parse_whole(cell, "size", 1, FULL_SET))
    except InputError:
        return cell


def _read_columns(place: str, lines: list[str], heading_index: int, headings: list[str]) -> Subsets:
    """Read the form that has a column for each subset."""
    sizes = [int(heading) for heading in headings if heading]
    if len(set(sizes)) < len(sizes):
        raise InputError(
            place, "has two columns for the same subset size. Keep one.", code="repeated-subset"
        )
    separator = _separator_of(lines[heading_index])
    lists: dict[int, list[int]] = {size: [] for size in sizes}
    for index in range(heading_index + 1, len(lines)):
        line_place = f"{place}, line {index + 1}"
        for heading, cell in zip_longest(headings, _cells(lines[index], separator), fillvalue=""):
            if not cell:
                continue
            if not heading:
                raise InputError(
                    line_place,
                    f"{cell!r} stands under no subset size. Remove it.",
                    code="value-without-heading",
                )
            lists[int(heading)].append(_scenario_number(cell, line_place))
    return _checked_lists(place, lists)


def _read_rows(place: str, lines: list[str], first_title_index: int) -> Subsets:
    """Read the form that has a title, and then a line of numbers, for each subset."""
    lists: dict[int, list[int]] = {}
    current_list: list[int] = []
    for index in range(first_title_index, len(lines)):
        line = lines[index]
        line_place = f"{place}, line {index + 1}"
        if title := _SUBSET_TITLE.fullmatch(line):
            size = int(parse_choice(_plain_size(title["size"]), line_place, _SIZE_HEADINGS))
            if size in lists:
                raise InputError(
                    line_place, f"is a second list of {size}. Keep one.", code="repeated-subset"
                )
            current_list = []
            lists[size] = current_list
        elif "significance" in line.lower():
            break  # The ranks follow, and are not needed.
        else:
            current_list += [_scenario_number(c, line_place) for c in _LIST_ITEM.findall(line)]
    return _checked_lists(place, lists)


def _scenario_number(cell: str, place: str) -> int:
    if _POINT_BEFORE_THREE_DIGITS.fullmatch(cell):
        raise InputError(
            place,
            f"{cell!r} may hold a thousands mark. Write digits only.",
            code="unclear-decimal-mark",
        )
    return parse_whole(cell, place, 1, FULL_SET)


def _checked_lists(place: str, lists: Mapping[int, list[int]]) -> Subsets:
    """Return the lists, after refusing one that has the wrong length or repeats a scenario."""
    for size, numbers in lists.items():
        if len(numbers) != size:
            raise InputError(
                place,
                f"the subset of {size} lists {len(numbers)} scenarios. The file has been cut "
                "off or edited. Make the file again with a run of all 10,000 scenarios.",
                code="wrong-subset-size",
            )
        parse_numbers(numbers, f"{place}, subset of {size}", FULL_SET)
    return {size: tuple(numbers) for size, numbers in lists.items()}
