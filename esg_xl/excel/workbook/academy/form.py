"""The Academy workbook's inputs, and the run that they describe."""

from collections.abc import Mapping

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import parse_month
from esg_xl.core.values import parse_number, percent
from esg_xl.excel.workbook.academy.fields import (
    ASSETS,
    CONDITIONS,
    CUSTOM_LIST,
    FIRST_N,
    LAYOUT,
    LIKE,
    MRP_BY_FORMULA,
    MRP_FORMULA,
    MRP_OVERRIDE,
    NEW_YORK_FLOOR,
    NEW_YORK_VARIANT,
    NORMALS,
    NORMALS_OF,
    PARAMETER_FIELDS,
    PICK_AT,
    RATES,
    RESULTS,
    RUN,
    RUNS,
    SCENARIO_NUMBER,
    SELECTION,
    SHIFT,
    SUBSETS,
    SUBSETS_TAB,
    TAU1,
    TAU1_DEFAULT,
    TEST_NUMBERS,
    TEST_RESERVES,
    USE_LISTS,
    VALUATION_FIELDS,
    WORSE,
)
from esg_xl.excel.workbook.academy.lists import (
    FIRST_RELEASE_LISTS,
    in_first_release_order,
    listed,
    listed_subset,
    lists_edited,
    picked_lists,
)
from esg_xl.excel.workbook.book import Book, naming_cells
from esg_xl.excel.workbook.fields import LISTS, SHARED_FIELDS, Name
from esg_xl.excel.workbook.form import Form, Inputs
from esg_xl.excel.workbook.history_cells import read_history
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.jobs.academy.inputs import AcademyInputs, SuppliedSubsets, academy_source
from esg_xl.jobs.like import open_base_set
from esg_xl.models.academy.generator import AcademyGenerator
from esg_xl.models.academy.mean_reversion import mean_reversion
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.picker import HORIZON
from esg_xl.models.academy.release_0_1 import RELEASE, WRONG_DEFAULTS
from esg_xl.models.academy.settings import MODEL
from esg_xl.models.academy.uniforms import RATE_STREAM, academy_uniforms
from esg_xl.numerics.normals import inverse_normal
from esg_xl.scenarios.numbering import FULL_SET
from esg_xl.scenarios.source import Model
from esg_xl.treasury.history import same_rate

SELECTION_FLAGS = ("scenarios", "subset", "numbers", "exclusion_test", "deterministic", "new_york")
# What goes with a choice of scenarios.
SELECTION_DETAILS = ("subsets_file", "pick_at", "like", "new_york_floor", "new_york_variant")
_OWN_WORDS = {
    "add --like with": f"set '{LIKE.label}' to",
    "add --smaller-is-worse": f"set '{WORSE.label}' to Smaller",
}


class _AcademyForm(Form):
    model, run, table = MODEL, RUN, PARAMETERS
    parameters, conditions, layout = PARAMETER_FIELDS, CONDITIONS, LAYOUT
    fields = (
        *(*RUN.all(), SELECTION, FIRST_N, NEW_YORK_FLOOR, NEW_YORK_VARIANT, RATES),
        *(LAYOUT, PICK_AT, SHIFT, LIKE),
        *(TAU1, MRP_OVERRIDE, MRP_FORMULA, *parameters.values(), SCENARIO_NUMBER),
        *(*SUBSETS.values(), USE_LISTS, CUSTOM_LIST, *SHARED_FIELDS),
    )
    aside, tables = VALUATION_FIELDS, (RUNS, RESULTS, ASSETS)
    row_labels = {TEST_RESERVES.name: TEST_NUMBERS}  # noqa: RUF012
    charted = ("UST_20y", "UST_1y", "US")
    own_words = _OWN_WORDS

    def defaults(self) -> dict[Name, Grid]:
        switches: dict[Name, Grid] = {f: [[f.default]] for f in (MRP_OVERRIDE, MRP_FORMULA)}
        return super().defaults() | switches | {TAU1: [[TAU1_DEFAULT]]}

    def stale_defaults(self, book: Book) -> str:
        if book.format() > 1:
            return ""
        return (
            f"The defaults are restored. esg-xl {RELEASE} made this workbook, and its Default "
            f"columns are wrong for {len(WRONG_DEFAULTS)} of the funds' parameters, so the right "
            "values show as changed. `esg-xl workbook NEW.xlsm --from` this one mends that."
        )

    def first_contents(self, carried: Mapping[str, Grid]) -> dict[Name, Grid]:
        typed = carried.get(SCENARIO_NUMBER.name, [[1]])[0][0]
        number = int(typed) if isinstance(typed, int | float) and 1 <= typed <= FULL_SET else 1
        normals: dict[Name, Grid] = {NORMALS: rate_normals(number, HORIZON), NORMALS_OF: [[number]]}
        if LISTS.name in carried:
            return normals
        return normals | picked_lists(academy_source(AcademyInputs()).settings)

    def inputs(self, book: Book) -> Inputs:
        inputs = Inputs(book)
        inputs.take("start", RUN.start)
        inputs.take("years", RUN.years)
        inputs.take("step", RUN.step)
        inputs.take("rates", RATES)
        inputs.take_curve(RUN.curve)
        inputs.take_parameters(self.parameters)
        inputs.places["fund"] = book.area(self.parameters["Correl.US.US_vol"])
        inputs.flags["history"] = read_history(book)
        inputs.take("mrp_formula", MRP_FORMULA)
        if book.value(MRP_OVERRIDE):
            inputs.take("mrp", TAU1)
        else:
            _note_unused_override(inputs)
        inputs.take("shift", SHIFT, required=False)
        if book.text(LIKE):
            _take_like(inputs)
        else:
            _take_selection(inputs)
        return inputs

    def shown_after_run(self, book: Book, source: Model) -> dict[Name, Grid]:
        assert isinstance(source, AcademyGenerator)
        settings = source.settings
        if book.value(USE_LISTS) or settings.kind != "stochastic" or lists_edited(book):
            return {}
        # Only a subset run and a full one rank the 10,000 anyway.
        has_ranked = settings.subset or len(settings.numbers) == FULL_SET
        return picked_lists(settings) if has_ranked or in_first_release_order(book) else {}


def rate_normals(number: int, months: int) -> Grid:
    uniforms = academy_uniforms(np.array([number], dtype=np.int64), RATE_STREAM, months)
    rows: Grid = inverse_normal(uniforms)[0].T.tolist()
    return rows


def take_subset(inputs: Inputs, size: int) -> None:
    book = inputs.book
    inputs.give("subset", SELECTION, size)
    if book.value(USE_LISTS):
        lists = {size: listed_subset(book, size)}
        inputs.flags["subsets_file"] = SuppliedSubsets(f"the {SUBSETS_TAB} tab", lists)
        if in_first_release_order(book):
            book.note(f"{SUBSETS_TAB} tab: {FIRST_RELEASE_LISTS}")
        return
    inputs.take("pick_at", PICK_AT, required=False)
    if lists_edited(book):
        book.note(
            f"The lists typed on the {SUBSETS_TAB} tab are not used, because "
            f"'{USE_LISTS.label}' is No."
        )


def _take_like(inputs: Inputs) -> None:
    """Only its scenarios: every other input has a cell, which overrides the set's."""
    book = inputs.book
    with naming_cells({"like": book.area(LIKE)}):
        liked = open_base_set(book.path(LIKE), MODEL)
    inputs.give("like", LIKE, liked)
    inputs.flags["shift"] = inputs.flags["shift"] or 0  # Blank is none, not the set's own shift.
    if book.value(SELECTION) not in (None, len(liked.manifest.info.numbers)):
        place = f"{book.area(SELECTION)} ({SELECTION.label})"
        book.note(f"{place} is not used, because '{LIKE.label}' is filled in.")


def _take_selection(inputs: Inputs) -> None:
    book = inputs.book
    chosen = book.value(SELECTION)
    if isinstance(chosen, int):
        take_subset(inputs, chosen)
    elif chosen == "scenarios":
        inputs.take("scenarios", FIRST_N)
    elif chosen == "numbers":
        inputs.give("numbers", CUSTOM_LIST, listed(book, CUSTOM_LIST))
    elif chosen is not None:
        inputs.give(str(chosen), SELECTION, True)
    if chosen == "new_york":
        inputs.take("new_york_floor", NEW_YORK_FLOOR)
        inputs.take("new_york_variant", NEW_YORK_VARIANT)


def _note_unused_override(inputs: Inputs) -> None:
    """A figure typed over C4's formula does nothing until the override is on."""
    book, flags = inputs.book, inputs.flags
    try:
        typed = parse_number(book.value(TAU1), TAU1.name)
        point = mean_reversion(flags["history"], parse_month(flags["start"]), flags["mrp_formula"])
    except InputError:
        return  # If the start date is at fault, the run says so.
    note = (
        f"{book.area(TAU1)} holds {percent(typed)}, which is not used because "
        f"'{MRP_OVERRIDE.label}' is No."
    )
    by_formula = book.locate(MRP_BY_FORMULA.name)  # If C4 shows this, it still holds its formula.
    if not (same_rate(typed, point.mrp) or (by_formula and book.read(by_formula) == [[typed]])):
        book.note(note)


FORM = _AcademyForm()
