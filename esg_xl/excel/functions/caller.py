"""The inputs that a worksheet function goes by.

In the Academy workbook, they are that workbook's inputs. In any other, they are the prescribed
defaults and the user's own history. A sheet may hold thousands of formulas, so runs are cached.
"""

import json
import os
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, day_warnings, parse_month
from esg_xl.core.values import CellValue
from esg_xl.excel.bridge.sent import SentBook
from esg_xl.excel.workbook.academy import fields
from esg_xl.excel.workbook.academy.fields import LIKE, RUN
from esg_xl.excel.workbook.academy.form import FORM, settings_of
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.curves import read_history
from esg_xl.excel.workbook.fields import MODEL
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.models import generator_for
from esg_xl.jobs.user_rates import stored_rates, user_history
from esg_xl.scenarios.source import Model
from esg_xl.treasury.history import History

_Changes = tuple[tuple[str, CellValue], ...]
"""Options' names and values, in a form that a cache can use as a key."""


@dataclass(frozen=True)
class CachedRun:
    """A run as a key of the caches.

    Two are equal if their settings are, so an edit that leaves those alone costs no simulation.
    """

    settings_json: str
    model: Model = field(compare=False)


@dataclass(frozen=True)
class Caller:
    """The workbook that called a function, as a key of the caches.

    Each edit sends a new `book`, so no cached answer outlives its inputs.
    """

    book: SentBook
    state_on_disk: Hashable
    """A value that changes whenever a file that the answer depends on does."""

    @classmethod
    def of(cls, book: SentBook) -> "Caller":
        """Return the caller for a workbook, with the present state of the files that it uses."""
        if not book.is_ours():
            return cls(book, stored_rates())
        if _has_a_base_set(book):
            return cls(book, state_of_files(book.path(LIKE)))
        return cls(book, None)

    def month(self, value: CellValue, argument: str) -> Month:
        """Return the month that an argument names, by this workbook's system of dates."""
        return parse_month(self.book.dated(value), argument)

    def history(self) -> History:
        """Return the workbook's own history or, if it has none, the user's."""
        return _history_on_tab(self.book) if self.book.is_ours() else user_history()

    def run(self, start: CellValue, **changes: CellValue) -> CachedRun:
        """Return the Generate button's run, or the default run, with some options changed."""
        return _run(self, self._start_month(start), tuple(changes.items()))

    def subset(self, start: CellValue, size: int) -> tuple[int, ...]:
        """Return the scenario numbers that a run of this subset would use."""
        return _subset(self, self._start_month(start), size)

    def _start_month(self, start: CellValue) -> Month | None:
        """Return the month of a `start` argument, or None to use the workbook's own."""
        if start is None:
            if _has_academy_inputs(self.book):
                return None
            # The latest month would change with each import, and from one colleague to the next.
            raise InputError(
                "start",
                f"is needed, because this workbook has no {fields.GENERATOR_TAB} tab. Give a "
                "month such as 202512 as the last argument.",
                code="empty",
            )
        month = self.month(start, "start")
        if day_warnings(self.book.dated(start)):  # A formula has nowhere to show a warning.
            raise InputError(
                "start",
                f"is not the end of a month. For the end of {month}, give {month.yyyymm}.",
                code="not-a-month-end",
            )
        return month


def state_of_files(path: Path) -> Hashable:
    """Return a value that changes when any file of a set does. `path` is its folder or a file."""
    folder = path if path.is_dir() else path.parent
    try:
        with os.scandir(folder) as entries:
            stats = {entry.name: entry.stat() for entry in entries if entry.is_file()}
    except OSError:
        return (
            object()
        )  # It equals nothing, so the set is opened afresh and the reader says why not.
    return frozenset((name, stat.st_size, stat.st_mtime_ns) for name, stat in stats.items())


def _has_academy_inputs(book: Book) -> bool:
    if not book.is_ours():
        return False
    # The VBA of 0.1.0 does not send the model, and only its Academy workbook had functions.
    return book.locate(MODEL.name) is None or book.value(MODEL) == FORM.model


def _has_a_base_set(book: Book) -> bool:
    return book.locate(LIKE.name) is not None and book.text(LIKE) != ""


@lru_cache(8)
def _history_on_tab(book: SentBook) -> History:
    return read_history(book)


def _book_starting_at(caller: Caller, start: Month | None) -> SentBook:
    """Return the workbook as if the user had typed that month and pressed Get starting curve."""
    book = caller.book
    own_start = book.value(RUN.start, required=False)
    if start is None or (own_start is not None and parse_month(own_start) == start):
        return book
    curve = caller.history().curve(start)
    return book.as_if_typed({RUN.start: [start.yyyymm], RUN.curve: curve})


@lru_cache(64)
def _run(caller: Caller, start: Month | None, changes: _Changes) -> CachedRun:
    if _has_academy_inputs(caller.book):
        model = FORM.source(_book_starting_at(caller, start), dict(changes))
    else:
        options = {"start": start, "history": caller.history(), **dict(changes)}
        model = generator_for(AcademyInputs.from_flags(options))
    return CachedRun(json.dumps(settings_of(model).to_json()), model)


@lru_cache(64)
def _subset(caller: Caller, start: Month | None, size: int) -> tuple[int, ...]:
    if _has_academy_inputs(caller.book) and not _has_a_base_set(caller.book):
        # Chosen on the tab, the subset follows the workbook's lists and its month for picking.
        book = _book_starting_at(caller, start)
        model = FORM.source(book.as_if_typed({fields.SELECTION: [fields.SUBSET_ENTRIES[size]]}))
    else:
        model = _run(caller, start, (("subset", size),)).model
    return tuple(model.info.numbers)
