"""The subsets file. Ours is tab-separated, with a column per subset and its size on top.

The Academy's has a title and a line of numbers for each subset, then every scenario's rank.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.core.values import StrPath, parse_choice, parse_whole
from esg_xl.files.formats.writer import ACADEMY_LAYOUT, FileRecord, Output, StreamWriter
from esg_xl.files.tables.text.decoding import read_text
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.decimals import significant_rows
from esg_xl.scenarios.numbering import FULL_SET, SUBSET_SIZES, parse_numbers
from esg_xl.scenarios.source import Chunk

Subsets = dict[int, tuple[int, ...]]


_TITLE = re.compile(r"\W*subset of ([\d,. ]+?)\W*", re.IGNORECASE)


class Ranking(NamedTuple):
    """`ranks` and `measures` are of scenarios 1, 2, ...; empty for a list from elsewhere."""

    subsets: Subsets
    ranks: Sequence[int] = ()
    measures: Sequence[float] = ()


def _columns(ranking: Ranking) -> bytes:
    rows = [tuple(ranking.subsets), *zip_longest(*ranking.subsets.values(), fillvalue="")]
    return "".join("\t".join(map(str, row)) + "\r\n" for row in rows).encode("ascii")


def _rows(ranking: Ranking) -> bytes:
    text = "".join(
        f'"Subset of {size}"\r\n{",".join(map(str, numbers))}\r\n'
        for size, numbers in ranking.subsets.items()
    ).encode("ascii")
    if not ranking.ranks:
        return text
    labels = np.column_stack((np.arange(1, len(ranking.ranks) + 1), ranking.ranks))
    ranks = significant_rows(np.array(ranking.measures)[:, None], labels)
    return text + b'"Scenario, rank, significance"\r\n' + ranks.tobytes()


def read_subsets(path: StrPath) -> Subsets:
    """Each list by its size. A list must be as long as its heading says."""
    lines = list(enumerate(read_text(path).split("\n"), 1))
    for top, heading in lines:
        if _TITLE.fullmatch(heading):
            return _read_rows(str(path), lines[top - 1 :])
        separator = next((mark for mark in "\t;,|" if mark in heading), None)
        sizes = list(map(_size, _cells(heading, separator)))
        if any(sizes) and all(not size or size in map(str, SUBSET_SIZES) for size in sizes):
            return _read_columns(str(path), sizes, separator, lines[top:])
        if sum(size.isdigit() for size in sizes) > 1:
            break  # The lists have begun, and a 200 further down is a scenario.
    raise InputError(
        str(path),
        "has no heading row with the subset sizes 1000, 500, 200, 50. "
        "Choose a run's ScenarioSubsets file.",
    )


def _size(cell: str) -> str:
    try:
        return str(parse_whole(re.sub(r"^1[.\s]000$", "1000", cell), "", 1, FULL_SET))
    except InputError:
        return cell


def _cells(line: str, separator: str | None) -> list[str]:
    return [cell.strip().strip('"').strip() for cell in line.split(separator)]


def _read_columns(
    place: str, sizes: list[str], separator: str | None, lines: list[tuple[int, str]]
) -> Subsets:
    columns: dict[int, list[int]] = {int(size): [] for size in sizes if size}
    if len(columns) != sum(map(bool, sizes)):
        raise InputError(place, "has two columns for the same subset size. Keep one.")
    for line_number, line in lines:
        where = f"{place}, line {line_number}"
        for size, cell in zip_longest(sizes, _cells(line, separator), fillvalue=""):
            if cell and not size:
                raise InputError(where, f"{cell!r} stands under no subset size. Remove it.")
            if cell:
                columns[int(size)].append(_number(cell, where))
    return _checked(place, columns)


def _read_rows(place: str, lines: list[tuple[int, str]]) -> Subsets:
    lists: dict[int, list[int]] = {}
    for line_number, line in lines:
        where = f"{place}, line {line_number}"
        if title := _TITLE.fullmatch(line):
            size = int(parse_choice(_size(title[1]), where, map(str, SUBSET_SIZES)))
            if size in lists:
                raise InputError(where, f"is a second list of {size}. Keep one.")
            numbers = lists[size] = []
        elif "significance" in line.lower():
            break
        else:
            cells = re.findall(r'[^\s,;|"]+', line)
            numbers += [_number(cell, where) for cell in cells]
    return _checked(place, lists)


def _number(cell: str, where: str) -> int:
    if re.fullmatch(r"\d+\.\d{3}", cell):
        raise InputError(where, f"{cell!r} may hold a thousands mark. Write digits only.")
    return parse_whole(cell, where, 1, FULL_SET)


def _checked(place: str, lists: Mapping[int, list[int]]) -> Subsets:
    for expected, numbers in lists.items():
        if len(numbers) != expected:
            raise InputError(
                place,
                f"the subset of {expected} lists {len(numbers)} scenarios. The file is cut off or "
                "edited; make it again with a full run.",
            )
        parse_numbers(numbers, f"{place}, subset of {expected}", FULL_SET)
    return {size: tuple(numbers) for size, numbers in lists.items()}


class SubsetsWriter(StreamWriter):
    """`rank` gets every scenario's `measure`, an extra of the source, if one is named."""

    expected_bytes = 350_000

    def __init__(
        self, start: Month, output: Output, rank: Callable[[Floats], Ranking], measure: str = ""
    ) -> None:
        self._as_academy = output.layout == ACADEMY_LAYOUT
        dated = f" {start.yyyymm}" if self._as_academy else f"{start.yyyymm}_"
        self.file_names = (f"ScenarioSubsets_{dated}{output.suffix}.txt",)
        self.needs, self._rank = (measure,) if measure else (), rank
        self._measures: list[Floats] = [np.empty(0)]

    def encode(self, chunk: Chunk) -> list[Floats]:
        return [chunk.series[name] for name in self.needs]

    def append(self, encoded: list[Floats]) -> None:
        self._measures += encoded

    def finish(self) -> dict[str, FileRecord]:
        ranking = self._rank(np.concatenate(self._measures))
        self.write(_rows(ranking) if self._as_academy else _columns(ranking))
        return super().finish()
