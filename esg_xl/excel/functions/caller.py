"""What a function goes by: its workbook's inputs or, in any other workbook, the defaults."""

import json
import os
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, day_warnings, parse_month
from esg_xl.excel.functions.sent import SentBook
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.academy.fields import GENERATOR_TAB, LIKE, RUN, SELECTION
from esg_xl.excel.workbook.academy.form import FORM
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.history_cells import read_history
from esg_xl.jobs.academy.inputs import AcademyInputs, academy_source
from esg_xl.jobs.user_rates import stored_rates, user_history
from esg_xl.scenarios.source import Model
from esg_xl.treasury.history import History


@dataclass(frozen=True)
class Run:
    """Equal by its settings, so an edit that does not touch them costs no simulation."""

    settings: str
    model: Model = field(compare=False)


@dataclass(frozen=True)
class Caller:
    """The key of every cache. An edit makes a new `book`, so no answer outlives its inputs."""

    book: SentBook
    on_disk: Hashable
    """The state of the files that an answer rests on."""

    @classmethod
    def of(cls, book: SentBook) -> "Caller":
        if not is_ours(book):
            return cls(book, stored_rates())
        return cls(book, files_state(book.path(LIKE)) if _is_like_a_set(book) else None)

    def month(self, value: object, argument: str) -> Month:
        return parse_month(self.book.dated(value), argument)

    def history(self) -> History:
        return _tab_history(self.book) if is_ours(self.book) else user_history()

    def run(self, start: object, **changes: object) -> Run:
        """The Generate button's run, or the defaults' run, with these flags changed."""
        return _run(self, self._start(start), tuple(changes.items()))

    def subset(self, start: object, size: int) -> tuple[int, ...]:
        return _subset(self, self._start(start), size)

    def _start(self, start: object) -> Month | None:
        if start is not None:
            if day_warnings(self.book.dated(start)):  # A formula has nowhere to show a warning.
                month = self.month(start, "start")
                raise InputError(
                    "start", f"is not a month-end. For {month}'s end, give {month.yyyymm}."
                )
            return self.month(start, "start")
        if not _has_inputs(self.book):
            # The latest month would change with each import, and from one colleague to the next.
            raise InputError(
                "start",
                f"is needed, since this workbook has no {GENERATOR_TAB} tab. Give a month "
                "like 202512 as the last argument.",
            )
        return None


def files_state(path: Path) -> Hashable:
    """Changes when a file of the set at `path`, a folder or a file in one, does."""
    try:
        with os.scandir(path if path.is_dir() else path.parent) as entries:
            found = [(entry.name, entry.stat()) for entry in entries if entry.is_file()]
    except OSError:
        return object()  # Equal to nothing, so it is opened afresh and the reader says why not.
    return frozenset((name, state.st_size, state.st_mtime_ns) for name, state in found)


def is_ours(book: Book) -> bool:
    return book.locate(fields.FORMAT.name) is not None


def _has_inputs(book: Book) -> bool:
    # The VBA of 0.1.0 names no model, and was only in the Academy's workbook.
    return is_ours(book) and (
        not book.locate(fields.MODEL.name) or book.value(fields.MODEL) == FORM.model
    )


def _is_like_a_set(book: Book) -> bool:
    return bool(book.locate(LIKE.name) and book.text(LIKE).strip())


@lru_cache(8)
def _tab_history(book: SentBook) -> History:
    return read_history(book)


def _starting(caller: Caller, start: Month | None) -> SentBook:
    """As if the user had typed that month and pressed Get starting curve."""
    book = caller.book
    typed = book.value(RUN.start, required=False)
    if start is None or (typed is not None and parse_month(typed) == start):
        return book
    curve = caller.history().curve(start)
    return book.as_if_typed({RUN.start: [start.yyyymm], RUN.curve: list(curve)})


@lru_cache(64)
def _run(caller: Caller, start: Month | None, changes: tuple[tuple[str, object], ...]) -> Run:
    model: Model
    if _has_inputs(caller.book):
        model = FORM.source(_starting(caller, start), **dict(changes))
    else:
        flags = {"start": start, "history": caller.history(), **dict(changes)}
        model = academy_source(AcademyInputs(**flags))  # type: ignore[arg-type]
    return Run(json.dumps(model.info.settings), model)


@lru_cache(64)
def _subset(caller: Caller, start: Month | None, size: int) -> tuple[int, ...]:
    if not _has_inputs(caller.book) or _is_like_a_set(caller.book):
        return tuple(caller.run(start, subset=size).model.info.numbers)
    book = _starting(caller, start).as_if_typed({SELECTION: [f"Subset of {size}"]})
    return tuple(FORM.source(book).info.numbers)
