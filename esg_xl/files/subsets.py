"""ScenarioSubsets_YYYYMM_suffix.txt: tab-separated, a column per subset, its size on top."""

import re
from collections.abc import Mapping, Sequence
from itertools import zip_longest

import numpy as np

from esg_xl.academy.generator import SIGNIFICANCE, subsets_by_size
from esg_xl.academy.picker import SUBSET_SIZES
from esg_xl.academy.uniforms import FULL_SET
from esg_xl.core.arrays import Floats
from esg_xl.core.errors import InputError
from esg_xl.core.numbering import parse_numbers
from esg_xl.core.scenarios import Chunk, ScenarioSource
from esg_xl.core.values import parse_whole
from esg_xl.files.text import StrPath, read_text
from esg_xl.files.writer import FileRecord, Output, StreamWriter, Writer

Subsets = dict[int, tuple[int, ...]]


def subsets_text(subsets: Mapping[int, Sequence[int]]) -> bytes:
    rows = [tuple(subsets), *zip_longest(*subsets.values(), fillvalue="")]
    return "".join("\t".join(map(str, row)) + "\r\n" for row in rows).encode("ascii")


def read_subsets(path: StrPath) -> Subsets:
    """Each list by its size. A column must be as long as its heading says."""
    lines = list(enumerate(read_text(path).split("\n"), 1))
    for top, heading in lines:
        separator = next((mark for mark in "\t;,|" if mark in heading), None)
        sizes = list(map(_size, _cells(heading, separator)))
        if any(sizes) and all(not size or size in map(str, SUBSET_SIZES) for size in sizes):
            return _read_columns(str(path), sizes, separator, lines[top:])
        if sum(size.isdigit() for size in sizes) > 1:
            break  # The lists have begun, and a 200 further down is a scenario.
    raise InputError(
        str(path),
        "has no heading row with the subset sizes 1000, 500, 200, 50. "
        "Choose the ScenarioSubsets file of a full run.",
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
            if re.fullmatch(r"\d+\.\d{3}", cell):
                raise InputError(where, f"{cell!r} may hold a thousands mark. Write digits only.")
            if cell:
                columns[int(size)].append(parse_whole(cell, where, 1, FULL_SET))
    for expected, numbers in columns.items():
        if len(numbers) != expected:
            raise InputError(
                place,
                f"the subset of {expected} lists {len(numbers)} scenarios. The file is cut off or "
                "edited; make it again with a full run.",
            )
        parse_numbers(numbers, f"{place}, subset of {expected}", FULL_SET)
    return {size: tuple(numbers) for size, numbers in columns.items()}


class _SubsetsWriter(StreamWriter):
    needs = (SIGNIFICANCE,)
    expected_bytes = 20_000

    def __init__(self, name: str, numbers: Sequence[int]) -> None:
        self.file_names = (name,)
        self._numbers = np.array(numbers)
        self._measures: list[Floats] = []

    def encode(self, chunk: Chunk) -> Floats:
        return chunk.series[SIGNIFICANCE]

    def append(self, encoded: Floats) -> None:
        self._measures.append(encoded)

    def finish(self) -> dict[str, FileRecord]:
        self.write(subsets_text(subsets_by_size(self._numbers, np.concatenate(self._measures))))
        return super().finish()


def subsets_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    """A writer if this is a full run of scenarios 1 to 10,000, else none."""
    info = source.info
    full = len(info.numbers) == FULL_SET and max(info.numbers) == FULL_SET
    if not (full and info.start and SIGNIFICANCE in source.extras):
        return []
    name = f"ScenarioSubsets_{info.start.yyyymm}_{output.suffix}.txt"
    return [_SubsetsWriter(name, info.numbers)]
