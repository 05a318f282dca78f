"""How the Academy workbook's fields become a run."""

from collections.abc import Mapping
from types import MappingProxyType

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import parse_month
from esg_xl.core.values import parse_number, percent
from esg_xl.excel.workbook.academy import convert_fields, fields, lists, reserve_fields
from esg_xl.excel.workbook.academy.blends import blends_on_tab
from esg_xl.excel.workbook.advice import ABOUT_HISTORY
from esg_xl.excel.workbook.book import Book, naming_cells
from esg_xl.excel.workbook.conditions import UNUSED_INPUT
from esg_xl.excel.workbook.contents import Rows
from esg_xl.excel.workbook.curves import read_history
from esg_xl.excel.workbook.fields import LISTS_CHECKSUM, Filling
from esg_xl.excel.workbook.form import CellInputs, Form
from esg_xl.excel.workbook.versions import HOW_TO_RENEW
from esg_xl.files.tables.xlsx.cells import cell_at
from esg_xl.jobs.academy.options import AcademyInputs, SuppliedSubsets
from esg_xl.jobs.academy.selection import PICKED_FOR_OWN_INPUTS
from esg_xl.jobs.like import open_base_set
from esg_xl.jobs.models import generator_for
from esg_xl.models.academy.exclusion import exclusion_shocks
from esg_xl.models.academy.mean_reversion import mean_reversion
from esg_xl.models.academy.parameters import PARAMETERS
from esg_xl.models.academy.picker import HORIZON
from esg_xl.models.academy.release_0_1 import RELEASE, WRONG_DEFAULTS
from esg_xl.models.academy.settings import AcademySettings
from esg_xl.models.academy.uniforms import RATE_STREAM, academy_uniforms
from esg_xl.numerics.normals import inverse_normal
from esg_xl.scenarios.numbering import FULL_SET
from esg_xl.scenarios.source import Model
from esg_xl.treasury.history import same_rate

_ADVICE = {
    **ABOUT_HISTORY,
    PICKED_FOR_OWN_INPUTS: (
        f"For a sensitivity, give the base run's folder as '{fields.LIKE.label}' on the "
        f"{fields.GENERATOR_TAB} tab."
    ),
    "subset-from-other-start": f"To pick new scenarios, clear '{fields.LIKE.label}'.",
    "too-many-scenarios": "Ask for fewer.",
}


class _AcademyForm(Form):
    options = AcademyInputs
    parameter_table = PARAMETERS
    run = fields.RUN
    parameters = fields.PARAMETER_FIELDS
    generate_fields = fields.GENERATE_FIELDS
    other_fields = (*fields.OTHER_FIELDS, *convert_fields.FIELDS, *reserve_fields.FIELDS)
    conditions = fields.CONDITIONS
    charted = ("UST_20y", "UST_1y", "US")
    tables = (fields.BLENDS, convert_fields.RANKING_VALUES, fields.RUNS, *reserve_fields.TABLES)
    layout = fields.LAYOUT
    advice = _ADVICE
    row_labels = MappingProxyType(
        dict.fromkeys(reserve_fields.TEST_COLUMNS, reserve_fields.TEST_NUMBERS)
    )

    def read_other_inputs(self, inputs: CellInputs) -> None:
        book = inputs.book
        inputs.read_curve(fields.RUN.curve)
        # An error about the funds' correlations as a whole names the first cell of their matrix.
        inputs.cells["fund"] = book.area(self.parameters["Correl.US.US_vol"])
        inputs.values["history"] = read_history(book)
        # An empty mapping means no blends. With None, a base set's own blends would be taken.
        blends = blends_on_tab(book, fields.BLENDS_GENERATED)
        inputs.give("blends", {} if blends is None else blends, fields.BLENDS_GENERATED)
        # The job gets the formula even beside an override, so that it can warn of the clash.
        inputs.read(fields.MRP_FORMULA)
        if not book.value(fields.MRP_OVERRIDE):
            _warn_of_unused_mrp(inputs)
        if book.text(fields.LIKE):
            _read_base_set(inputs)
        else:
            _read_selection(inputs)

    def first_contents(self, carried: Mapping[str, Rows]) -> Filling:
        typed = cell_at(carried.get(fields.SCENARIO_NUMBER.name, []), 0, 0)
        number = 1
        if isinstance(typed, int | float) and 1 <= typed <= FULL_SET:
            number = int(typed)
        filling: Filling = {
            fields.NORMALS: rate_normals(number, HORIZON),
            fields.NORMALS_OF: [[number]],
            fields.SHOCKS: shock_rows(),
        }
        if LISTS_CHECKSUM.name not in carried:
            filling |= lists.picked_lists(settings_of(generator_for(AcademyInputs())))
        return filling

    def shown_after_run(self, book: Book, source: Model) -> Filling:
        """Return the run's subset lists, unless the lists on the tab are the user's to keep."""
        settings = settings_of(source)
        if book.value(fields.USE_LISTS) or settings.kind != "stochastic" or lists.are_edited(book):
            return {}
        # Ranking the 10,000 takes time, and only a subset run or a full run has done it anyway.
        has_ranked = settings.subset is not None or len(settings.numbers) == FULL_SET
        if has_ranked or lists.are_in_first_release_order(book):
            return lists.picked_lists(settings)
        return {}

    def defaults(self) -> Filling:
        filling = super().defaults()
        filling[fields.MRP_OVERRIDE] = [[fields.MRP_OVERRIDE.default]]
        filling[fields.MRP_FORMULA] = [[fields.MRP_FORMULA.default]]
        filling[fields.TAU1] = [[fields.TAU1_DEFAULT]]
        return filling

    def message_after_restoring(self, book: Book) -> str:
        if book.format_version() > 1:
            return ""
        return (
            f"The defaults are restored. This workbook is from esg-xl {RELEASE}, whose Default "
            f"columns are wrong for {len(WRONG_DEFAULTS)} of the funds' parameters. So the "
            f"correct values are marked as changed. {HOW_TO_RENEW}"
        )


FORM = _AcademyForm()


def settings_of(source: Model) -> AcademySettings:
    """Return the settings of a run of the Academy's model."""
    settings = source.info.run
    assert isinstance(settings, AcademySettings)
    return settings


def rate_normals(number: int, months: int) -> list[list[float]]:
    """Return a scenario's three uncorrelated rate normals, with a row for each month."""
    uniforms = academy_uniforms(np.array([number], dtype=np.int64), RATE_STREAM, months)
    rows: list[list[float]] = inverse_normal(uniforms)[0].T.tolist()
    return rows


def shock_rows() -> Rows:
    """Return the Test Shocks tab's rows: the month, and then three shocks for each scenario."""
    shocks_by_month = exclusion_shocks(HORIZON).reshape(-1, HORIZON).T.tolist()
    return [[month, *shocks] for month, shocks in enumerate(shocks_by_month, 1)]


def _read_selection(inputs: CellInputs) -> None:
    """Read which scenarios to run. The N of First N has been read as a field of its own."""
    book = inputs.book
    selection = book.value(fields.SELECTION)
    if isinstance(selection, int):
        read_subset(inputs, selection)
    elif selection == "numbers":
        inputs.give("numbers", lists.numbers_in(book, fields.CUSTOM_LIST), fields.CUSTOM_LIST)
    elif selection in ("exclusion_test", "deterministic", "new_york"):
        inputs.give(str(selection), True, fields.SELECTION)


def read_subset(inputs: CellInputs, size: int) -> None:
    """Ask for a subset: the list on the Scenario Subsets tab, or else one that is picked afresh."""
    book = inputs.book
    inputs.give("subset", size, fields.SELECTION)
    if book.value(fields.USE_LISTS):
        listed = {size: lists.listed_subset(book, size)}
        inputs.values["subsets_file"] = SuppliedSubsets(f"the {fields.SUBSETS_TAB} tab", listed)
        if lists.are_in_first_release_order(book):
            old_order = lists.FIRST_RELEASE_ORDER
            book.warn(old_order.code, f"{fields.SUBSETS_TAB} tab: {old_order}")
        return
    inputs.read(fields.PICK_AT)
    if lists.are_edited(book):
        book.warn(
            UNUSED_INPUT,
            f"The lists typed on the {fields.SUBSETS_TAB} tab are not used, because "
            f"'{fields.USE_LISTS.label}' is No.",
        )


def _read_base_set(inputs: CellInputs) -> None:
    """Read the set whose scenario numbers the run takes. Each other input has its own cell."""
    book = inputs.book
    with naming_cells({"like": book.area(fields.LIKE)}):
        base = open_base_set(book.path(fields.LIKE), AcademyInputs.model)
    inputs.give("like", base, fields.LIKE)
    selection = book.value(fields.SELECTION)
    if selection is not None and selection != len(base.manifest.info.numbers):
        place = book.place_of(fields.SELECTION)
        book.warn(UNUSED_INPUT, f"{place} is not used, because '{fields.LIKE.label}' is filled in.")


def _warn_of_unused_mrp(inputs: CellInputs) -> None:
    """Warn of a figure typed over C4's formula, which does nothing until the override is on."""
    book = inputs.book
    try:
        typed = parse_number(book.value(fields.TAU1), fields.TAU1.name)
        start = parse_month(inputs.values["start"])
        in_use = mean_reversion(inputs.values["history"], start, inputs.values["mrp_formula"]).mrp
    except InputError:
        return  # If the starting date is at fault, the run says so.
    if same_rate(typed, in_use):
        return
    by_formula = book.locate(fields.MRP_BY_FORMULA.name)
    if by_formula is not None and book.read(by_formula) == [[typed]]:
        return  # C4 still holds its formula, which has not been calculated since the last edit.
    book.warn(
        UNUSED_INPUT,
        f"{book.area(fields.TAU1)} holds {percent(typed)}, which is not used because "
        f"'{fields.MRP_OVERRIDE.label}' is No.",
    )
