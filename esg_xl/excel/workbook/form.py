"""What the two workbooks have in common: a form of fields that describes one run."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from types import MappingProxyType

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice
from esg_xl.core.parameters import ParameterTable
from esg_xl.core.values import CellValue
from esg_xl.excel.workbook.advice import ABOUT_HISTORY, Advice, advised, advising
from esg_xl.excel.workbook.book import Book, naming_cells
from esg_xl.excel.workbook.conditions import Condition, counts
from esg_xl.excel.workbook.contents import Rows
from esg_xl.excel.workbook.curves import curve_cells, other_months_curve
from esg_xl.excel.workbook.fields import Field, Filling, Name, RunFields
from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.jobs.models import generator_for
from esg_xl.jobs.options import ModelInputs, OptionValue
from esg_xl.jobs.output import OutputInputs
from esg_xl.scenarios.source import Model
from esg_xl.treasury.curves import LABELS


class CellInputs:
    """The values of a job's options as they are read from a workbook, and the cell of each."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.values: dict[str, OptionValue] = {}
        """By the option's name."""
        self.cells: dict[str, Area] = {}
        """By the field that a job's error names: an option, a parameter, or "curve 20y"."""

    def read(self, field: Field) -> None:
        """Give a field's value to the option that the field names."""
        value = self.book.value(field, required=not field.may_be_blank)
        self.give(field.option, field.if_blank if value is None else value, field)

    def give(self, option: str, value: OptionValue, blamed: Name) -> None:
        """Give an option a value. An error about the option will name the cells of `blamed`."""
        self.values[option] = value
        if self.book.has(blamed):
            self.cells[option] = self.book.area(blamed)

    def read_formats(self, switches: Mapping[str, Field]) -> None:
        """Read which file formats to write. `switches` is by format, and one must be Yes."""
        formats = [name for name, switch in switches.items() if self.book.value(switch)]
        self.give("files", formats, switches["separate"])
        if not formats:
            place = f"{self.cells['files']} (files)"
            problem = "no kind of file is chosen. Set at least one kind to Yes."
            raise InputError(place, problem, code="empty")

    def read_curve(self, field: Field) -> None:
        """Read the starting curve, so that an error about one rate names that rate's cell."""
        cells = curve_cells(self.book, field)
        self.give("curve", [cell.value for cell in cells], field)
        for label, cell in zip(LABELS, cells, strict=True):
            self.cells[f"curve {label}"] = cell.area

    def read_parameters(self, fields: Mapping[str, Field]) -> None:
        """Read every parameter. `fields` is by the parameter's name."""
        self.values["set"] = {name: self.book.value(field) for name, field in fields.items()}
        for name, field in fields.items():
            if self.book.has(field):
                self.cells[name] = self.book.area(field)


class Form(ABC):
    """One model's workbook: its fields, and how they become a run. Each model has one instance."""

    options: type[ModelInputs]
    """The model's table of options, which the fields name."""
    parameter_table: ParameterTable
    run: RunFields
    parameters: Mapping[str, Field]
    generate_fields: Sequence[Field]
    """The fields that describe the Generate button's run."""
    other_fields: Sequence[Field]
    """The fields that only other buttons and formulas use."""
    conditions: Sequence[Condition]
    charted: Sequence[str]
    """The series that the Results tab has charts for."""
    tables: Sequence[Name] = ()
    """The blocks that the user fills in or pastes into."""
    layout: Field | None = None
    """The choice of file layout, for a model that has one."""
    advice: Advice = ABOUT_HISTORY
    """The workbook's advice for those of a run's errors and notices that name a flag."""
    row_labels: Mapping[Field, Name] = MappingProxyType({})
    """For each list in which a blank has a meaning, the cells that label its rows."""

    @property
    def model(self) -> str:
        """The model's name: "academy" or "fsm"."""
        return self.options.model

    @abstractmethod
    def read_other_inputs(self, inputs: CellInputs) -> None:
        """Read the inputs that are more than one cell's value for one option."""

    @abstractmethod
    def first_contents(self, carried: Mapping[str, Rows]) -> Filling:
        """Return what a new workbook shows in the cells that buttons fill."""

    @abstractmethod
    def shown_after_run(self, book: Book, source: Model) -> Filling:
        """Return what a run puts on the tabs that only this model has."""

    def defaults(self) -> Filling:
        """Return what the Restore defaults button puts in the cells."""
        return {field: [[field.default]] for field in self.parameters.values()}

    def message_after_restoring(self, book: Book) -> str:
        """Return what the Restore defaults button says, which is normally nothing."""
        return ""

    def inputs(self, book: Book) -> CellInputs:
        """Read the model's inputs from a workbook, leaving out each that does not count."""
        inputs = CellInputs(book)
        for field in self._fields_of(self.options.names()):
            if counts(field, self.conditions, book):
                inputs.read(field)
        inputs.read_parameters(self.parameters)
        self.read_other_inputs(inputs)
        return inputs

    def output_inputs(self, book: Book, to_files: bool = True) -> CellInputs:
        """Read the choices that shape a run's files. A run to sheets alone has no formats."""
        inputs = CellInputs(book)
        if to_files:
            inputs.read_formats(self.run.files)
        else:
            inputs.give("files", [], self.run.files["separate"])
        formats = inputs.values["files"]
        for field in self._fields_of(OutputInputs.names()):
            is_idle_layout = field is self.layout and not to_files
            is_idle_econsml = field in self.run.econsml and "econsml" not in formats
            if not (is_idle_layout or is_idle_econsml):
                inputs.read(field)
        return inputs

    def _fields_of(self, options: Sequence[str]) -> list[Field]:
        return [field for field in self.generate_fields if field.option in options]

    def source(self, book: Book, changes: Mapping[str, CellValue] | None = None) -> Model:
        """Return the generator of the workbook's run. `changes` replace some options' values."""
        inputs = self.inputs(book)
        values = {**inputs.values, **(changes or {})}
        with naming_cells(inputs.cells), advising(self.advice):
            source = generator_for(self.options.from_flags(values))
        self.add_workbook_warnings(source, book, self.curve_warning(inputs))
        return source

    def curve_warning(self, inputs: CellInputs) -> Notice | None:
        """Return a warning if these inputs start from the curve of another month."""
        if "curve" in inputs.values and "history" in inputs.values:
            return other_months_curve(inputs.book, self.run, inputs.values["history"])
        return None

    def add_workbook_warnings(
        self, source: Model, book: Book, curve_warning: Notice | None
    ) -> None:
        """Give a run the workbook's warnings, and put its own in the workbook's words."""
        warnings = [*advised(source.info.warnings, self.advice), *book.warnings]
        if curve_warning is not None:
            warnings.insert(0, curve_warning)  # It is the cause of any others about the curve.
        notices = [*advised(source.info.notices, self.advice), *book.notes]
        source.info = replace(source.info, warnings=tuple(warnings), notices=tuple(notices))
