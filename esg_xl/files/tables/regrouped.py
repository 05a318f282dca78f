"""A table sorted by time first, as pandas' melt leaves it, with each scenario's rows together."""

from collections.abc import Generator, Iterable
from contextlib import closing
from itertools import repeat

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.text.lines import Lines

_MOST_BYTES = 500_000_000


class Regrouped(NumberTable):
    """Held in memory. Each line keeps its number, so that a message names the user's own line."""

    def __init__(self, table: NumberTable, scenario_column: int) -> None:
        vars(self).update(vars(table))
        self._text = bytearray()
        ranks: dict[str, int] = {}
        scenarios, ends, numbers = [], [], []
        with closing(table.blocks(repeat(10_000))) as blocks:
            for lines in blocks:
                labels = table.texts(lines, scenario_column)
                scenarios.append([ranks.setdefault(label, len(ranks)) for label in labels])
                ends.append(lines.ends + len(self._text))
                numbers.append(lines.numbers)
                self._text += lines.text
                if len(self._text) > _MOST_BYTES:
                    raise InputError(
                        self.place, "is too large to sort here. Sort it by scenario, then by time."
                    )
        if not self._text.endswith(b"\n"):
            self._text += b"\n"
            ends[-1][-1] += 1
        edges = np.concatenate([[0], *ends])
        rows = np.column_stack((edges[:-1], edges[1:], np.concatenate(numbers)))
        self._rows = rows[np.argsort(np.concatenate(scenarios), kind="stable")]

    def blocks(self, sizes: Iterable[int]) -> Generator[Lines, None, None]:
        left = self._rows
        for size in sizes:
            if not len(left):
                return
            (starts, ends, numbers), left = left[:size].T, left[size:]
            spans = zip(starts.tolist(), ends.tolist(), strict=True)
            text = b"".join(self._text[start:end] for start, end in spans)
            yield Lines(text, (ends - starts).cumsum(), numbers)
