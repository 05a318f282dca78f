"""What a new workbook starts with: the defaults, or an older workbook's inputs and history."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from esg_xl.core.errors import InputError
from esg_xl.core.months import describe_months, parse_month
from esg_xl.core.notices import Notice, note, warning
from esg_xl.core.values import UNSAVED, StrPath, is_blank
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.academy import fields as academy_fields
from esg_xl.excel.workbook.academy import tabs as academy_tabs
from esg_xl.excel.workbook.academy.form import FORM as ACADEMY_FORM
from esg_xl.excel.workbook.academy.original_inputs import OriginalInputs
from esg_xl.excel.workbook.academy.original_parameters import (
    NOT_TAKEN,
    TAKEN,
    read_original_parameters,
)
from esg_xl.excel.workbook.academy.upgrade import upgrade
from esg_xl.excel.workbook.contents import Rows
from esg_xl.excel.workbook.curves import read_history
from esg_xl.excel.workbook.fields import HISTORY, HISTORY_TAB, Field
from esg_xl.excel.workbook.form import Form
from esg_xl.excel.workbook.forms import form_named, form_of
from esg_xl.excel.workbook.fsm import tabs as fsm_tabs
from esg_xl.excel.workbook.tabs.canvas import Tabs
from esg_xl.files.imports.rates.tables import read_table, workbook_tables
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.jobs.history_import import merge
from esg_xl.treasury.curves import LABELS, Curve
from esg_xl.treasury.history import History, builtin_history

_TABS_OF_THE_ACADEMYS_WORKBOOK = (
    academy_fields.GENERATOR_TAB,
    academy_fields.SINGLE_TAB,
    academy_fields.SUBSETS_TAB,
    academy_fields.PARAMETERS_TAB,
    academy_fields.MRP_TAB,
    HISTORY_TAB,
    academy_fields.SHOCKS_TAB,
)


@dataclass
class StartingPoint:
    """What a new workbook starts with."""

    form: Form
    history: History = field(default_factory=builtin_history)
    contents: dict[str, Rows] = field(default_factory=dict)
    """What named cells hold in place of their defaults, by defined name."""
    notes: list[Notice] = field(default_factory=list)
    """What was and was not carried over."""

    @property
    def tabs(self) -> Tabs:
        """The tabs of the new workbook."""
        return academy_tabs.TABS if self.form is ACADEMY_FORM else fsm_tabs.TABS


def starting_point(
    model: str | None, old: StrPath | None, history: History | None = None
) -> StartingPoint:
    """Return what a new workbook starts with.

    `old` is one of our workbooks or the Academy's, to carry over from. If there is none, the
    workbook has the defaults of `model`, and `history` in place of the built-in one.
    """
    if old is None:
        start = StartingPoint(form_named(model or "academy"), history or builtin_history())
    else:
        book = SavedBook(old)
        start = _from_ours(book) if book.is_ours() else _from_the_academys(book)
        if model is not None and form_named(model) is not start.form:
            raise InputError(
                "model",
                f"{old} is for the {start.form.model} model. Leave out --model.",
                code="conflicting-inputs",
            )
    _add_date_and_curve(start)
    return start


def _add_date_and_curve(start: StartingPoint) -> None:
    """Fill in the latest month and that date's curve, unless they have been carried over."""
    run = start.form.run
    date = start.contents.setdefault(run.start.name, [[start.history.latest().yyyymm]])[0][0]
    if run.curve.name in start.contents:
        return
    curve: Curve
    try:
        curve = start.history.curve(parse_month(date))
    except InputError:
        curve = ()  # It is left blank, because another month's curve would pass for this one's.
    start.contents[run.curve.name] = [[rate] for rate in curve]


def _from_ours(book: SavedBook) -> StartingPoint:
    """Carry over one of our workbooks. Even a bad input comes over, so that none is lost."""
    start = StartingPoint(form_of(book))
    areas = _carry_inputs(book, start)
    if start.form is ACADEMY_FORM:
        start.notes += upgrade(book, start.contents)
    start.notes += _unsaved_formula_warnings(start.contents, areas)
    _carry_history(book, start)
    summary = (
        "The inputs, parameters, pasted tables and history have been carried over. A formula in "
        "an input cell has become its value. The Results tab and the scenario reserves start "
        "empty."
    )
    start.notes.append(note(TAKEN, summary))
    # The tabs that the inputs are on count as ours, even if the user has renamed them.
    our_tabs = [*start.tabs, *(area.sheet for area in areas.values())]
    start.notes += _tabs_left_behind(book, [*our_tabs, fields.SYSTEM_TAB, fields.CONFIG_TAB])
    return start


def _carry_inputs(book: SavedBook, start: StartingPoint) -> dict[str, Area]:
    """Carry over every field and pasted table, and return where each was by its defined name."""
    form = start.form
    areas = {}
    for name in (*form.generate_fields, *form.other_fields, *form.tables):
        if not book.has(name):
            if isinstance(name, Field) and name.before is not None:
                start.contents[name.name] = [[name.before]]
            continue
        area = book.locate(name.name)
        if area is None:
            text = (
                f"The old workbook has lost the defined name {name.name}, so that input has its "
                "default."
            )
            start.notes.append(note(NOT_TAKEN, text))
            continue
        areas[name.name] = area
        if isinstance(name, Field):
            start.contents[name.name] = _carried_field(book, form, name, area)
        else:
            start.contents[name.name] = book.table(name)
    return areas


def _carried_field(book: SavedBook, form: Form, carried: Field, area: Area) -> Rows:
    """Return a field's cells, without any rows that the user has inserted among them."""
    rows = book.read(area)
    labels = book.locate(form.row_labels[carried].name) if carried in form.row_labels else None
    if labels is not None:
        # A blank has a meaning in this list. An inserted row is one that has no label.
        labelled = zip(rows, book.read(labels), strict=False)
        return [row for row, (label,) in labelled if not is_blank(label)]
    if carried is form.run.curve and area.rows <= len(LABELS):
        return rows  # A blank rate must keep its place.
    if area.rows > 1:
        return [row for row in rows if not is_blank(row[0])]
    if carried.kind == "month":
        try:
            # The new cell's format would show a date as its serial.
            return [[parse_month(book.dated(rows[0][0])).yyyymm]]
        except InputError:
            return rows
    return rows


def _unsaved_formula_warnings(
    contents: Mapping[str, Rows], areas: Mapping[str, Area]
) -> list[Notice]:
    """Warn of each formula with no value. Its mark stays, so that no run takes it for a blank."""
    warnings = []
    for name, area in areas.items():
        if any(UNSAVED in row for row in contents.get(name, ())):
            text = (
                f"{area} has a formula with no saved value, so the new workbook shows {UNSAVED} "
                "Type the value there, or save the old workbook in Excel and run this command "
                "again."
            )
            warnings.append(warning("formula-not-calculated", text))
    return warnings


def _carry_history(book: SavedBook, start: StartingPoint) -> None:
    """Carry over the user's history, and add the built-in months that it lacks."""
    if book.locate(HISTORY.name) is None:
        text = (
            f"The old workbook has lost the defined name {HISTORY.name}, so the new workbook has "
            "the built-in history."
        )
        start.notes.append(note(NOT_TAKEN, text))
        return
    own = read_history(book).rows
    builtin = builtin_history().rows
    start.history = History({**builtin, **own}, "carried")
    added = builtin.keys() - own.keys()
    if added:
        start.notes.append(
            note("months-added", f"Built-in months added: {describe_months(added)}.")
        )


def _tabs_left_behind(book: SavedBook, known_tabs: Iterable[str]) -> list[Notice]:
    known = {name.lower() for name in known_tabs}
    users_tabs = [tab for tab in book.saved.sheets if tab.strip().lower() not in known]
    if not users_tabs:
        return []
    text = (
        f"These tabs were not carried over: {', '.join(users_tabs)}. To bring a tab along, open "
        "both workbooks and use Excel's Move or Copy."
    )
    return [note("tabs-left-behind", text)]


def _from_the_academys(book: SavedBook) -> StartingPoint:
    """Carry over what can be found in the Academy's own workbook."""
    parameters = read_original_parameters(book.saved)
    start = StartingPoint(ACADEMY_FORM, notes=list(parameters.notes))
    for name, value in parameters.values.items():
        start.contents[start.form.parameters[name].name] = [[value]]
    _carry_the_academys_history(book, start)
    inputs = OriginalInputs(book, book.saved, start.history)
    start.contents |= inputs.contents
    start.notes += inputs.notes
    start.notes += _tabs_left_behind(book, _TABS_OF_THE_ACADEMYS_WORKBOOK)
    return start


def _carry_the_academys_history(book: SavedBook, start: StartingPoint) -> None:
    table = None
    if book.saved.find_sheet(HISTORY_TAB):
        table = read_table(workbook_tables(book.saved)[0])
    if table is None:
        text = f"Not found: the {HISTORY_TAB} tab. The new workbook has the built-in history."
        start.notes.append(note(NOT_TAKEN, text))
        return
    # This is the user's own table and not a download, so it may hold months that are only planned.
    merged = merge(builtin_history().rows, [table], replace=True, takes_planned_months=True)
    start.history = History(merged.rows, "carried")
    start.notes += [note(TAKEN, f"History: {line}") for line in merged.lines()]
