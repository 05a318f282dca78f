"""Reads scenarios as bytes, for as long as each has just the markup of the first.

Nothing here explains a fault. It gives up, and the caller reads the file as XML.
"""

import os
import re
from collections.abc import Generator, Sequence
from pathlib import Path
from typing import IO

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.files.formats.econsml.academy.records import Records
from esg_xl.files.formats.econsml.academy.template import Template
from esg_xl.files.formats.econsml.reading import opened
from esg_xl.files.tables.text.decoding import read_text
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.number_text import parse_plain

_OPENING = rb"""<Scenario\s+ID\s*=\s*["'](\d{1,9})["']\s*>"""
_ANY_OPENING, _NEXT_OPENING = re.compile(_OPENING), re.compile(rb"\s*" + _OPENING)
_CLOSING = b"</Scenario>"
_ENDING = re.compile(rb"\s*</Scenarios>\s*</ScenarioCollection>\s*")
_NUMBER = re.compile(rb"(?<=>)[-+.0-9eE]+(?=</)")
_OFFSET = re.compile(r"""<Offset\s+id\s*=\s*["'](\d{1,9})["']\s*>\s*(\d{1,18})\s*<""")
_MARGIN = 4096
_READ_SIZES = (2**20, 2**23, 2**26)  # The last holds 150 years of BondData.


class Shortcut:
    def __init__(self, path: Path, template: Template, begin: int, shape: tuple[int, ...]) -> None:
        self._path, self._template, self._begin, self._shape = path, template, begin, shape
        self._columns = np.arange(template.numbers)
        self._window = template.most_bytes + _MARGIN

    @classmethod
    def learn(cls, path: Path, first: Records) -> "Shortcut | None":
        """From the first scenario, if its bytes give just what reading it as XML gave."""
        with opened(path) as file:
            heads = (_read(file, 0, size) for size in _READ_SIZES)
            head = next((head for head in heads if _CLOSING in head), b"")
            opening = _ANY_OPENING.search(head)
            if not (opening and first.in_one_order):
                return None
            body = head[opening.end() : head.find(_CLOSING) + len(_CLOSING)]
            template = Template(_NUMBER.split(body))
            if template.numbers != first.values.size:
                return None
            shortcut = cls(path, template, opening.start(), first.values.shape)
            found = shortcut._scenario(file, opening.start(), 1)
        return shortcut if found and (found[0] == first.values).all() else None

    def scenarios(self) -> Generator[Floats | None, None, None]:
        """Each one's values in order, and then None unless the file ended as it should."""
        with opened(self._path) as file:
            at, label = self._begin, 1
            while found := self._scenario(file, at, label):
                yield found[0]
                at, label = found[1], label + 1
            if not _ENDING.fullmatch(_read(file, at, _MARGIN)) or file.read(1):
                yield None

    def last_label(self) -> int | None:
        with opened(self._path) as file:
            size = file.seek(0, os.SEEK_END)
            tail = _read(file, max(0, size - self._window), self._window)
        labels = _ANY_OPENING.findall(tail)
        if not (labels and _ENDING.fullmatch(tail.rpartition(_CLOSING)[2])):
            return None
        # More than the file has room for means that the labels do not count the scenarios.
        return int(labels[-1]) if int(labels[-1]) * self._template.markup_bytes < size else None

    def through_offsets(self, labels: Sequence[int]) -> list[Floats] | None:
        """These scenarios alone. An offset is only where to start looking for the right label:
        the workbook's may lag by as much as it had not yet written."""
        try:
            entries = _OFFSET.findall(read_text(self._path.with_suffix(".offsets.xml")))
        except InputError:
            return None
        offsets = {int(label): int(offset) for label, offset in entries}
        scenarios = []
        with opened(self._path) as file:
            size = file.seek(0, os.SEEK_END)
            for label in labels:
                near = max(0, min(offsets.get(label, 0), size) - _MARGIN)
                openings = _ANY_OPENING.finditer(_read(file, near, _READ_SIZES[0]))
                right = next((o for o in openings if int(o[1]) == label), None)
                found = right and self._scenario(file, near + right.start(), label)
                if not found:
                    return None
                scenarios.append(found[0])
        return scenarios

    def _scenario(self, file: IO[bytes], at: int, label: int) -> tuple[Floats, int] | None:
        """The values of the scenario that is next from this byte, and the byte after it."""
        text = _read(file, at, self._window)
        opening = _NEXT_OPENING.match(text)
        if not opening or int(opening[1]) != label:
            return None
        stripped = self._template.strip(memoryview(text)[opening.end() :])
        values = None if stripped is None else parse_plain(stripped[0], 1, self._columns, ",")
        if stripped is None or values is None or np.isnan(values).any():
            return None
        return values.reshape(self._shape), at + opening.end() + stripped[1]


def _read(file: IO[bytes], at: int, size: int) -> bytes:
    file.seek(at)
    return file.read(size)
