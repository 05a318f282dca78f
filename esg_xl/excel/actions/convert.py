"""The Convert tab's button, and the same work on a saved workbook for `esg-xl run --convert`."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from esg_xl.core.errors import Cancelled, EsgError, InputError, SetExistsError
from esg_xl.core.json_types import Json
from esg_xl.core.notices import Notice, without_repeats
from esg_xl.core.result import Block, Result
from esg_xl.core.values import CellValue, StrPath
from esg_xl.excel.actions.messages import in_a_cell, show_in_message
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.bridge.status import with_status
from esg_xl.excel.workbook.academy import convert_fields as fields
from esg_xl.excel.workbook.academy.blends import blends_on_tab
from esg_xl.excel.workbook.academy.fields import BLENDS_CONVERTED
from esg_xl.excel.workbook.advice import Advice, advised, advising
from esg_xl.excel.workbook.book import Book, naming_cells
from esg_xl.excel.workbook.conditions import UNUSED_INPUT, warn_of_unused
from esg_xl.excel.workbook.contents import Rows
from esg_xl.excel.workbook.curves import read_history
from esg_xl.excel.workbook.fields import HISTORY_TAB, Field, Filling
from esg_xl.excel.workbook.form import CellInputs
from esg_xl.excel.workbook.forms import refuse_missing_tab
from esg_xl.excel.workbook.pasted import pasted_amounts
from esg_xl.files.imports.scenarios.timing import UNKNOWN_STEP
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.jobs.conversion.convert import convert_set
from esg_xl.jobs.conversion.options import ConvertInputs, PickInputs
from esg_xl.jobs.conversion.pick import pick_subset
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.read import open_source
from esg_xl.jobs.summary import run_lines
from esg_xl.jobs.write import WrittenSet, parse_folder
from esg_xl.numerics.parallel import Progress
from esg_xl.scenarios.source import ScenarioSource

# Matches a letter, an underscore or a slash. A list of scenario numbers has none of those.
_PART_OF_A_PATH = re.compile(r"[^\W\d]|[/\\]")


@dataclass(frozen=True)
class ConvertedSet(Result):
    """The set that the Convert tab wrote, with the notices in the workbook's words."""

    written: WrittenSet
    notices: Sequence[Notice]

    def blocks(self) -> Sequence[Block]:
        return self.written.blocks()

    def to_json(self) -> Json:
        return self.written.to_json()

    def all_notices(self) -> Sequence[Notice]:
        return self.notices


@dataclass(frozen=True)
class _Source:
    """The file or folder to convert, and what the user states about it."""

    path: Path
    step: str | None
    suffix: str | None
    rates: str | None
    growth_factors: bool

    def open(self) -> ScenarioSource:
        return open_source(
            self.path,
            step=self.step,
            suffix=self.suffix,
            rates=self.rates,
            growth_factors=self.growth_factors,
            count_later=True,
        )


@dataclass(frozen=True)
class ConvertRequest:
    """All that the Convert tab asks for. It holds no workbook, so it can run on another thread."""

    source: _Source
    inputs: ConvertInputs
    picking: PickInputs | None
    """How to pick a subset, or None to take the scenarios that `inputs` name."""
    output: OutputInputs
    folder: Path
    overwrite: bool
    overwrite_place: str
    cells: dict[str, Area]
    """The cell of each option, for errors."""
    advice: Advice
    workbook_notices: Sequence[Notice]

    def run(self, progress: Progress | None) -> ConvertedSet:
        """Read the source and write the files."""
        try:
            with naming_cells(self.cells), advising(self.advice):
                written, notices = self._write(self.source.open(), progress)
        except SetExistsError:
            raise SetExistsError(
                f"{self.folder} already holds a scenario set. Choose another folder, or set "
                f"{self.overwrite_place} to Yes."
            ) from None
        notices = [*advised(notices, self.advice), *self.workbook_notices]
        return ConvertedSet(written, without_repeats(notices))

    def _write(
        self, source: ScenarioSource, progress: Progress | None
    ) -> tuple[WrittenSet, Sequence[Notice]]:
        choices = (self.inputs, self.output, self.folder)
        if self.picking is None:
            written = convert_set(source, *choices, overwrite=self.overwrite, progress=progress)
            return written, written.all_notices()
        subset = pick_subset(
            source, self.picking, *choices, overwrite=self.overwrite, progress=progress
        )
        assert subset.written is not None
        return subset.written, subset.all_notices()


def read_conversion(
    book: Book, out: StrPath | None = None, overwrite: bool = False
) -> ConvertRequest:
    """Read the Convert tab. `out` and `overwrite` override its cells."""
    refuse_missing_tab(book, fields.SOURCE)
    source = _read_source(book)
    inputs = _read_choices(book)
    picking = _read_picking(book)
    output = _read_output(book)
    warn_of_unused(book, fields.CONDITIONS)
    source_cells = {"set": book.area(fields.SOURCE), "rates": book.area(fields.RATE_KIND)}
    return ConvertRequest(
        source=source,
        inputs=ConvertInputs.from_flags(inputs.values),
        picking=PickInputs.from_flags(picking.values) if picking.values else None,
        output=OutputInputs.from_flags(output.values),
        folder=book.path(fields.FOLDER) if out is None else parse_folder(out),
        overwrite=overwrite or bool(book.value(fields.OVERWRITE)),
        overwrite_place=book.place_of(fields.OVERWRITE),
        cells=source_cells | inputs.cells | picking.cells | output.cells,
        advice=_advice(book),
        workbook_notices=[*book.warnings, *book.notes],
    )


def _read_source(book: Book) -> _Source:
    path = book.path(fields.SOURCE)
    if not path.exists():
        raise InputError(
            book.place_of(fields.SOURCE),
            f"there is no file or folder {path}. Select the source again.",
            code="no-such-file",
        )
    return _Source(
        path,
        step=_text_or_none(book.value(fields.SOURCE_STEP)),
        suffix=_text_or_none(book.value(fields.SOURCE_SUFFIX, required=False)),
        rates=_text_or_none(book.value(fields.RATE_KIND)),
        growth_factors=bool(book.value(fields.GROWTH_FACTORS)),
    )


def _text_or_none(value: CellValue) -> str | None:
    return None if value is None else str(value)


def _read_choices(book: Book) -> CellInputs:
    inputs = _read_fields(book, [fields.SERIES, fields.YEARS, fields.STEP, fields.START])
    if fields.IS_LISTED.is_met(book):
        listed = book.value(fields.NUMBERS)
        if isinstance(listed, str) and _PART_OF_A_PATH.search(listed):
            inputs.give("numbers_from", book.path(fields.NUMBERS), fields.NUMBERS)
        else:
            inputs.give("numbers", listed, fields.NUMBERS)
    inputs.give("blends", blends_on_tab(book, BLENDS_CONVERTED), BLENDS_CONVERTED)
    inputs.values["history"] = read_history(book)
    return inputs


def _read_picking(book: Book) -> CellInputs:
    """Read how to pick a subset. There are no values if the tab asks for no subset."""
    picking = CellInputs(book)
    if fields.RANKS_ON_VALUES.is_met(book):
        values = pasted_amounts(book, fields.RANKING_VALUES, "the pasted values")
        picking.give("by_results", values, fields.RANKING_VALUES)
    elif len(book.table(fields.RANKING_VALUES)) > 1:
        reason = fields.RANKS_ON_VALUES.why_unmet(book)
        place = book.area(fields.RANKING_VALUES)
        book.warn(UNUSED_INPUT, f"The values in {place} are not used, because {reason}.")
    if fields.A_SUBSET.is_met(book):
        picking.read(fields.SUBSET_SIZE)
        if "by_results" not in picking.values:
            picking.give("by", book.value(fields.SCENARIOS), fields.SCENARIOS)
    return picking


def _read_output(book: Book) -> CellInputs:
    output = _read_fields(book, fields.OUTPUT_CHOICES)
    output.read_formats(fields.FILES)
    return output


def _read_fields(book: Book, wanted: Iterable[Field]) -> CellInputs:
    inputs = CellInputs(book)
    for field in wanted:
        inputs.read(field)
    return inputs


def _advice(book: Book) -> Advice:
    growth_factors = book.area(fields.GROWTH_FACTORS)
    return {
        "step-contradicted": f"Set {book.area(fields.SOURCE_STEP)} to Automatic.",
        "spot-rates-not-read": f"To read them, choose Spot rates in {book.area(fields.RATE_KIND)}.",
        "looks-like-growth-factors": f"If it holds growth factors, set {growth_factors} to Yes.",
        "looks-like-wealth": f"If it holds cumulative wealth, set {growth_factors} to No.",
        UNKNOWN_STEP: f"Choose the time step in {book.area(fields.SOURCE_STEP)}.",
        "goes-file-undated": f"To check it, type the date in {book.area(fields.START)}.",
        "history-lacks-start": f"To check it, import that month on the {HISTORY_TAB} tab.",
        "several-sets": (
            f"To choose one, type its suffix in {book.area(fields.SOURCE_SUFFIX)}. For a GOES file "
            "in a zip, type a part of its name that the others lack."
        ),
    }


def run_saved_conversion(
    path: StrPath, out: StrPath | None, overwrite: bool, progress: Progress | None
) -> ConvertedSet:
    """Do what a saved workbook's Convert button would, with no Excel."""
    return read_conversion(SavedBook(path), out, overwrite).run(progress)


def convert(book: LiveBook) -> str:
    """Convert the source, and show on the tab what it was and how its funds were mapped.

    After a failure the tab shows no source, so that an earlier one cannot pass for this one.
    """
    refuse_missing_tab(book, fields.SOURCE)
    report = "The conversion did not finish."
    filling: Filling = {fields.SOURCE_RECORD: [], fields.FUND_MAPPING: []}
    try:
        converted = with_status(book, "Converting", read_conversion(book).run)
        written = converted.written
        filling[fields.SOURCE_RECORD] = _source_record(written)
        filling[fields.FUND_MAPPING] = list(written.manifest.info.attributes.fund_mapping.items())
        report = show_in_message(converted, _summary(written))
    except Cancelled:
        report = "You cancelled the conversion. Nothing was written."
    except EsgError as error:
        report = f"Nothing was written. {error}"
    finally:
        book.fill(filling | {fields.LAST_CONVERSION: in_a_cell(report)})
    return report


def _summary(written: WrittenSet) -> list[str]:
    """Return the lines of the closing message. The tab shows the source and the mapping."""
    info = written.manifest.info
    lines = [*run_lines(info), *written.file_lines()]
    blends = [blend.name for blend in info.blends if blend.name in info.names]
    if blends:
        lines.append(f"Blends: {', '.join(blends)}")
    return lines


def _source_record(written: WrittenSet) -> Rows:
    sources = written.manifest.source_files
    if len(sources) == 1:
        ((name, record),) = sources.items()
        return [[name], [record.sha256]]
    several = f"{len(sources)} files in {written.manifest.info.read_from}"
    return [[several], ["manifest.json, in the output folder, has the SHA-256 of each file."]]
