"""The run that the Financial Scenario Model workbook describes."""

from collections.abc import Mapping
from dataclasses import replace

from esg_xl.core.errors import InputError
from esg_xl.core.values import is_blank, parse_whole
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import (
    SHARED_FIELDS,
    Field,
    Name,
)
from esg_xl.excel.workbook.form import Form, Inputs
from esg_xl.excel.workbook.fsm import path
from esg_xl.excel.workbook.fsm.fields import (
    CONDITIONS,
    EQUITY_RETURNS,
    EQUITY_SCENARIO,
    FIT,
    INFLATION_RATES,
    INFLATION_SCENARIO,
    ITERATIONS,
    LATE_EQUITY,
    LATE_YEAR,
    PARAMETER_FIELDS,
    PATH,
    RATE_SCENARIO,
    RATE_SHIFTS,
    RUN,
    SAMPLING,
    SCENARIO_YEAR,
    SEED,
    SERIES,
)
from esg_xl.excel.workbook.history_cells import read_history
from esg_xl.files.tables.xlsx.cells import Area, Grid
from esg_xl.jobs.fsm.flags import FsmInputs
from esg_xl.jobs.fsm.inputs import fsm_source
from esg_xl.models.fsm.generator import FsmGenerator
from esg_xl.models.fsm.parameters import PARAMETERS
from esg_xl.models.fsm.settings import MODEL
from esg_xl.scenarios.series import FSM_SERIES
from esg_xl.scenarios.source import Model
from esg_xl.treasury.history import builtin_history


class _FsmForm(Form):
    model, run, table = MODEL, RUN, PARAMETERS
    parameters, conditions = PARAMETER_FIELDS, CONDITIONS
    fields = (
        *(*RUN.all(), ITERATIONS, SAMPLING, SEED, FIT, PATH, *SERIES.values()),
        *(RATE_SCENARIO, INFLATION_SCENARIO, EQUITY_SCENARIO),
        *(RATE_SHIFTS, INFLATION_RATES, EQUITY_RETURNS, LATE_EQUITY),
        *(*parameters.values(), *SHARED_FIELDS),
    )
    charted = ("nominal_10y", "nominal_1y", "inflation_1y", "large_stocks")

    row_labels = dict.fromkeys(
        (f.name for f in (RATE_SHIFTS, INFLATION_RATES, EQUITY_RETURNS)), SCENARIO_YEAR
    )

    def first_contents(self, carried: Mapping[str, Grid]) -> dict[Name, Grid]:
        shown = path.one_path(fsm_source(FsmInputs()), 1, str(SAMPLING.default), 0)
        del shown[path.PROCESSES]
        words = "Path 1 for the default inputs. Run or Refresh shows yours."
        return shown | {path.PATH_OF: [[words]]}

    def inputs(self, book: Book) -> Inputs:
        inputs = Inputs(book)
        inputs.take("iterations", ITERATIONS)
        inputs.take("years", RUN.years)
        inputs.take("step", RUN.step)
        inputs.take("sampling", SAMPLING)
        inputs.take("seed", SEED)
        inputs.take_parameters(self.parameters)
        inputs.places["correlations"] = book.area(self.parameters["Correl.real_rate.inflation"])
        if book.value(FIT):
            inputs.take("start", RUN.start, required=False)
            inputs.take_curve(RUN.curve)
            if inputs.flags["start"] is not None:
                inputs.flags["history"] = read_history(book)
        chosen = [name for name, field in SERIES.items() if book.value(field)]
        inputs.give("series", SERIES[FSM_SERIES[0]], chosen)
        _take_scenarios(inputs)
        return inputs

    def source(self, book: Book, **changes: object) -> Model:
        source = super().source(book, **changes)
        _path_shown(book, source)  # Refused now, and not after the files are written.
        if unused := _unused_curve(book):
            # A new workbook has the latest month filled in: worth saying, but not worth recording.
            info, latest = source.info, builtin_history().latest()
            as_built = [latest.yyyymm, *builtin_history().curve(latest)]
            if [
                v for f in (RUN.start, RUN.curve) for (v, *_) in book.read(book.area(f))
            ] == as_built:
                source.info = replace(info, notices=(*info.notices, unused))
            else:
                source.info = replace(info, warnings=(*info.warnings, unused))
        return source

    def shown_after_run(self, book: Book, source: Model) -> dict[Name, Grid]:
        assert isinstance(source, FsmGenerator)
        number = _path_shown(book, source)
        rates = [rate for _, rate in book.cells(RUN.curve)] if book.value(FIT) else []
        curve = sum(rate for rate in rates if isinstance(rate, int | float))
        shown = path.one_path(source, number, str(book.cells(SAMPLING)[0][1]), curve)
        if book.has(path.PATH_NORMALS):
            del shown[path.PROCESSES]
        return {name: grid for name, grid in shown.items() if book.has(name)}


def _unused_curve(book: Book) -> str:
    filled = [str(book.area(field)) for field in (RUN.start, RUN.curve) if _is_filled(book, field)]
    if book.value(FIT) or not filled:
        return ""
    return (
        f"The starting date and curve in {' and '.join(filled)} are not used, because "
        f"'{FIT.label}' is No: the run starts from r0 and l0. Set {book.area(FIT)} to Yes, or "
        "clear them."
    )


def _path_shown(book: Book, source: Model) -> int:
    place = f"{book.area(PATH)} ({PATH.label})"
    return parse_whole(book.value(PATH), place, 1, len(source.info.numbers))


def _is_filled(book: Book, field: Field) -> bool:
    cells = book.read(book.area(field)) if book.has(field) else []
    return not all(is_blank(value) for row in cells for value in row)


def _take_scenarios(inputs: Inputs) -> None:
    book = inputs.book
    custom, stocks = book.value(RATE_SCENARIO) == "custom", book.value(EQUITY_SCENARIO)
    if custom:
        _take_yearly(inputs, "rate_scenario", RATE_SHIFTS)
    else:
        inputs.take("rate_scenario", RATE_SCENARIO)
    if book.value(INFLATION_SCENARIO):
        _take_yearly(inputs, "inflation_scenario", INFLATION_RATES)
    if stocks:
        _take_equity(inputs)
        inputs.flags["small_stocks_too"] = stocks == "both"
    for chosen_by, yearly, used in (
        (RATE_SCENARIO, RATE_SHIFTS, custom),
        (INFLATION_SCENARIO, INFLATION_RATES, book.value(INFLATION_SCENARIO)),
        (EQUITY_SCENARIO, EQUITY_RETURNS, stocks),
        (EQUITY_SCENARIO, LATE_EQUITY, stocks),
    ):
        if not used and _is_filled(book, yearly):
            book.note(
                f"The values in {book.area(yearly)} are not used; choose so in "
                f"{book.area(chosen_by)}."
            )


def _take_equity(inputs: Inputs) -> None:
    flag, late = "equity_scenario", inputs.book.value(LATE_EQUITY, required=False)
    yearly = _by_year(inputs, flag, EQUITY_RETURNS, required=late is None)
    returns = {str(year): value for year, value in yearly.items()}
    if late is not None:
        returns[f"{LATE_YEAR}+"] = late
        inputs.places[f"{flag} year {LATE_YEAR}"] = inputs.book.area(LATE_EQUITY)
    inputs.give(flag, EQUITY_RETURNS, returns)


def _by_year(inputs: Inputs, flag: str, field: Field, required: bool = True) -> dict[int, object]:
    """The filled cells, by the year that stands beside each."""
    book = inputs.book
    years: dict[int, tuple[Area, object]] = {c.row: (c, v) for c, v in book.cells(SCENARIO_YEAR)}
    filled: dict[int, object] = {}
    for cell, value in book.cells(field):
        beside, typed = years.get(cell.row, (cell, None))
        if not (is_blank(typed) and is_blank(value)):
            year = parse_whole(typed, f"{beside} (year)", 1, 150)
            inputs.places[f"{flag} year {year}"] = cell
            filled |= {} if is_blank(value) else {year: value}
    if required and not filled:
        raise InputError(f"{book.area(field)} ({field.label})", "is empty. Fill in some years.")
    return filled


def _take_yearly(inputs: Inputs, flag: str, field: Field) -> None:
    filled = _by_year(inputs, flag, field)
    inputs.give(flag, field, [filled.get(year) for year in range(1, max(filled) + 1)])


FORM = _FsmForm()
