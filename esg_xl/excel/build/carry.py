"""What a new workbook starts with: the defaults, or an older workbook's inputs and history."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field

from esg_xl.core.errors import InputError
from esg_xl.core.months import describe_months, parse_month
from esg_xl.core.values import UNSAVED, StrPath, is_blank
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.academy import tabs as academy_tabs
from esg_xl.excel.workbook.academy.form import FORM as ACADEMY_FORM
from esg_xl.excel.workbook.academy.original_inputs import OriginalInputs
from esg_xl.excel.workbook.academy.original_parameters import read_academy_parameters
from esg_xl.excel.workbook.academy.upgrade import upgrade
from esg_xl.excel.workbook.book import SavedBook
from esg_xl.excel.workbook.fields import FORMAT, HISTORY, Field
from esg_xl.excel.workbook.form import Form
from esg_xl.excel.workbook.forms import form_named, form_of
from esg_xl.excel.workbook.fsm import tabs as fsm_tabs
from esg_xl.excel.workbook.history_cells import read_history
from esg_xl.files.imports.rates.tables import read_table, workbook_tables
from esg_xl.files.tables.xlsx.cells import Area, Grid
from esg_xl.jobs.history_import import merge
from esg_xl.treasury.history import HISTORY_TAB, History, builtin_history

_TABS_OF_THE_ACADEMYS = list(academy_tabs.TABS)[:7]


@dataclass
class Start:
    form: Form
    history: History = field(default_factory=builtin_history)
    contents: dict[str, Grid] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


def starting_point(model: str | None, old: StrPath | None, history: History | None = None) -> Start:
    """`history` is for a workbook that is made from no other."""
    if old is None:
        start = Start(form_named(model or "academy"), history or builtin_history())
    else:
        book = SavedBook(old)
        start = _from_ours(book) if book.locate(FORMAT.name) else _from_the_academys(book)
        if model is not None and form_named(model) is not start.form:
            raise InputError("model", f"{old} is for the {start.form.model} model. Leave it out.")
    run, latest = start.form.run, start.history.latest()
    start.contents.setdefault(run.start.name, [[latest.yyyymm]])
    if run.curve.name not in start.contents:
        try:
            curve = start.history.curve(parse_month(start.contents[run.start.name][0][0]))
        except InputError:
            curve = ()  # Left blank: another month's would pass for this one's.
        start.contents[run.curve.name] = [[rate] for rate in curve]
    return start


def _from_ours(book: SavedBook) -> Start:
    """Inputs come over as they stand, right or wrong, so that nothing typed is lost."""
    start = Start(form_of(book))
    form, places = start.form, {}
    for asked in (*form.fields, *form.aside, *form.tables):
        if not book.has(asked):
            if isinstance(asked, Field) and asked.before is not None:
                start.contents[asked.name] = [[asked.before]]
        elif (area := book.locate(asked.name)) is None:
            start.notes.append(f"{asked.name} is missing there, so it has its default.")
        else:
            places[asked.name] = area
            start.contents[asked.name] = (
                _input(book, form, asked, area) if isinstance(asked, Field) else book.table(asked)
            )
    if form is ACADEMY_FORM:
        start.notes += upgrade(book, start.contents)
    start.notes += _unsaved(start.contents, places)
    if book.locate(HISTORY.name):
        rows = dict(read_history(book).rows)
        newer = builtin_history().rows.keys() - rows.keys()
        start.history = History({**builtin_history().rows, **rows}, "carried")
        start.notes += [f"Built-in months added: {describe_months(newer)}."] if newer else []
    else:
        start.notes.append(f"{HISTORY.name} is missing there, so the history is the built-in one.")
    start.notes.append(
        "Inputs, parameters, pasted tables and history are carried over, a formula as its value. "
        "The Results tab starts empty."
    )
    ours = academy_tabs.TABS if form is ACADEMY_FORM else fsm_tabs.TABS
    renamed = (area.sheet for area in places.values())
    start.notes += _left_behind(book, [*ours, *renamed, fields.SYSTEM_TAB, fields.CONFIG_TAB])
    return start


def _input(book: SavedBook, form: Form, asked: Field, area: Area) -> Grid:
    grid, keys = book.read(area), form.row_labels.get(asked.name)
    if keys and (labels := book.locate(keys.name)):
        # Rows that the user inserted have no label, and the new workbook has no such rows.
        return [
            row for row, (key,) in zip(grid, book.read(labels), strict=False) if not is_blank(key)
        ]
    if area.rows > 1 and (asked is not form.run.curve or area.rows > 10):
        return [row for row in grid if not is_blank(row[0])]
    if asked.kind == "month":
        with suppress(InputError):  # The cell's format would show a date as a serial.
            return [[parse_month(book.dated(grid[0][0])).yyyymm]]
    return grid


def _unsaved(contents: dict[str, Grid], places: dict[str, Area]) -> Iterator[str]:
    """The mark stays in the cell, so that no run takes it for a blank."""
    for name, area in places.items():
        if any(UNSAVED in row for row in contents.get(name, ())):
            yield (
                f"{area} has a formula with no saved value, which comes over as {UNSAVED} Type its "
                "value, or save the old workbook in Excel and do this again."
            )


def _left_behind(book: SavedBook, known: Iterable[str]) -> Iterator[str]:
    names = {name.lower() for name in known}
    if own := [tab for tab in book.saved.sheets if tab.strip().lower() not in names]:
        yield (
            f"Left behind in the old workbook: {', '.join(own)}. To bring a tab along, open both "
            "and use Excel's Move or Copy."
        )


def _from_the_academys(book: SavedBook) -> Start:
    imported = read_academy_parameters(book.saved)
    start = Start(ACADEMY_FORM, notes=imported.notes)
    for name, value in imported.values.items():
        start.contents[start.form.parameters[name].name] = [[value]]
    table = (
        read_table(workbook_tables(book.saved)[0]) if book.saved.find_sheet(HISTORY_TAB) else None
    )
    if table is None:
        start.notes.append(f"Not found: a {HISTORY_TAB} tab, so the history is the built-in one.")
    else:
        merged = merge(builtin_history().rows, [table], replace=True)
        start.history = History(merged.rows, "carried")
        start.notes += [f"History: {line}" for line in merged.lines()]
    inputs = OriginalInputs(book, start.history)
    start.contents |= inputs.contents
    start.notes += [*inputs.notes, *_left_behind(book, _TABS_OF_THE_ACADEMYS)]
    return start
