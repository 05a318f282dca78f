"""Reads scenarios as bytes, for as long as each has exactly the markup of the first.

This is far quicker than parsing XML. Nothing here explains a fault: it gives up, and the caller
reads the file as XML.
"""

import os
import re
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import IO

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.files.formats.econsml.academy.markup import Template
from esg_xl.files.formats.econsml.base import offsets_path, open_bytes
from esg_xl.files.tables.text.decoding import read_text
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.number_text import parse_plain

_OPENING_TAG = re.compile(rb"""<Scenario\s+ID\s*=\s*["'](?P<label>\d{1,9})["']\s*>""")
_SPACE_AND_OPENING_TAG = re.compile(rb"\s*" + _OPENING_TAG.pattern)
_CLOSING_TAG = b"</Scenario>"
_END_OF_FILE = re.compile(rb"\s*</Scenarios>\s*</ScenarioCollection>\s*")
_NUMBER_BETWEEN_TAGS = re.compile(rb"(?<=>)[-+.0-9eE]+(?=</)")
_OFFSET_ENTRY = re.compile(r"""<Offset\s+id\s*=\s*["'](\d{1,9})["']\s*>\s*(\d{1,18})\s*<""")

_SPARE_BYTES = 4096
_OFFSET_SEARCH_BYTES = 2**20
# How much to read in search of the first scenario's end. The last holds 150 years of BondData.
_FIRST_SCENARIO_READ_SIZES = (2**20, 2**23, 2**26)


@dataclass(frozen=True)
class _Scenario:
    values: Floats
    """A row for each record."""
    end: int
    """The byte after the scenario."""


class ByteReader:
    """Reads the numbers out of scenarios that match a template. Make one with `learn`."""

    def __init__(
        self, path: Path, template: Template, first_byte: int, shape: tuple[int, ...]
    ) -> None:
        self._path = path
        self._template = template
        self._first_byte = first_byte
        self._shape = shape
        self._columns = np.arange(template.gap_count)
        self._most_scenario_bytes = template.most_bytes + _SPARE_BYTES

    @classmethod
    def learn(cls, path: Path, first_values: Floats) -> "ByteReader | None":
        """Make a reader from the markup of a file's first scenario.

        `first_values` is what reading that scenario as XML gave. Return None unless reading its
        bytes gives exactly the same.
        """
        with open_bytes(path) as file:
            text = _read_past_first_scenario(file)
            opening = _OPENING_TAG.search(text)
            if not opening:
                return None
            body = text[opening.end() : text.find(_CLOSING_TAG) + len(_CLOSING_TAG)]
            template = Template(_NUMBER_BETWEEN_TAGS.split(body))
            if template.gap_count != first_values.size:
                return None
            reader = cls(path, template, opening.start(), first_values.shape)
            first = reader._scenario_at(file, opening.start(), label=1)
        if first is None or not np.array_equal(first.values, first_values):
            return None
        return reader

    def scenarios(self) -> Generator[Floats | None, None, None]:
        """Yield each scenario's values. Yield None last if the rest must be read as XML."""
        with open_bytes(self._path) as file:
            position = self._first_byte
            label = 1
            while scenario := self._scenario_at(file, position, label):
                yield scenario.values
                position = scenario.end
                label += 1
            rest = _read(file, position, _SPARE_BYTES)
            if not _END_OF_FILE.fullmatch(rest) or file.read(1):
                yield None

    def scenario_count(self) -> int | None:
        """Return the label of the last scenario, or None if it cannot be trusted as a count."""
        with open_bytes(self._path) as file:
            size = file.seek(0, os.SEEK_END)
            tail = _read(file, max(0, size - self._most_scenario_bytes), self._most_scenario_bytes)
        labels = _OPENING_TAG.findall(tail)
        after_last_scenario = tail.rpartition(_CLOSING_TAG)[2]
        if not labels or not _END_OF_FILE.fullmatch(after_last_scenario):
            return None
        last_label = int(labels[-1])
        if last_label * self._template.markup_bytes >= size:
            return None  # The file is too small to hold that many.
        return last_label

    def through_offsets(self, labels: Sequence[int]) -> list[Floats] | None:
        """Return the values of these scenarios alone, or None if the offsets miss them."""
        try:
            entries = _OFFSET_ENTRY.findall(read_text(offsets_path(self._path)))
        except InputError:
            return None
        offsets = {int(label): int(offset) for label, offset in entries}
        scenarios = []
        with open_bytes(self._path) as file:
            size = file.seek(0, os.SEEK_END)
            for label in labels:
                scenario = self._scenario_near(file, min(offsets.get(label, 0), size), label)
                if scenario is None:
                    return None
                scenarios.append(scenario.values)
        return scenarios

    def _scenario_near(self, file: IO[bytes], offset: int, label: int) -> _Scenario | None:
        """Search from an offset, since the workbook's lag by as much as it had not yet written."""
        start = max(0, offset - _SPARE_BYTES)
        for opening in _OPENING_TAG.finditer(_read(file, start, _OFFSET_SEARCH_BYTES)):
            if int(opening["label"]) == label:
                return self._scenario_at(file, start + opening.start(), label)
        return None

    def _scenario_at(self, file: IO[bytes], position: int, label: int) -> _Scenario | None:
        """Read the scenario that comes next from this byte, if it has this label and our markup."""
        text = _read(file, position, self._most_scenario_bytes)
        opening = _SPACE_AND_OPENING_TAG.match(text)
        if not opening or int(opening["label"]) != label:
            return None
        stripped = self._template.strip(memoryview(text)[opening.end() :])
        if stripped is None:
            return None
        line, length = stripped
        values = parse_plain(line, 1, self._columns, ",")
        if values is None or np.isnan(values).any():
            return None
        return _Scenario(values.reshape(self._shape), position + opening.end() + length)


def _read_past_first_scenario(file: IO[bytes]) -> bytes:
    """Return the start of the file with its whole first scenario, or nothing if that is huge."""
    for size in _FIRST_SCENARIO_READ_SIZES:
        text = _read(file, 0, size)
        if _CLOSING_TAG in text:
            return text
    return b""


def _read(file: IO[bytes], position: int, size: int) -> bytes:
    file.seek(position)
    return file.read(size)
