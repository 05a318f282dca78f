"""What the two workbooks have in common: a form of inputs that describes one run."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from esg_xl.core.parameters import ParameterTable
from esg_xl.excel.workbook.book import Book, naming_cells
from esg_xl.excel.workbook.curve_cells import curve_cells
from esg_xl.excel.workbook.fields import Field, Name, RunFields
from esg_xl.excel.workbook.unused import Condition
from esg_xl.files.tables.xlsx.cells import Area, Grid
from esg_xl.jobs.models import model_kind
from esg_xl.scenarios.source import Model
from esg_xl.treasury.curves import LABELS


class Inputs:
    """A job's flags as read from cells, with the cell that each came from."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.flags: dict[str, Any] = {}
        self.places: dict[str, Area] = {}

    def take(self, flag: str, name: Name, required: bool = True) -> None:
        self.give(flag, name, self.book.value(name, required))

    def give(self, flag: str, name: Name, value: object) -> None:
        self.flags[flag] = value
        if self.book.has(name):
            self.places[flag] = self.book.area(name)

    def take_curve(self, name: Name) -> None:
        cells = curve_cells(self.book, name)
        self.give("curve", name, [value for _, value in cells])
        self.places |= {f"curve {label}": c for label, (c, _) in zip(LABELS, cells, strict=True)}

    def take_parameters(self, fields: Mapping[str, Field]) -> None:
        self.flags["set"] = {name: self.book.value(field) for name, field in fields.items()}
        self.places |= {n: self.book.area(f) for n, f in fields.items() if self.book.has(f)}


class Form(ABC):
    model: str
    run: RunFields
    table: ParameterTable
    parameters: Mapping[str, Field]
    fields: Sequence[Field]
    """Every input, which `workbook --from` carries forward."""
    charted: Sequence[str]
    """The series that the Results tab has charts for."""

    aside: Sequence[Field] = ()
    """Inputs that the Generate button has no use for. They are carried forward too."""
    tables: Sequence[Name] = ()
    """Blocks that the user fills or pastes into, which are carried as well."""
    conditions: Sequence[Condition] = ()
    layout: Field | None = None
    """The choice of file layout, for a model that has one."""
    own_words: Mapping[str, str] = {}
    """For advice in a warning that names a flag: what the workbook has in its place."""
    row_labels: Mapping[str, Name] = {}
    """For a list whose blanks matter, by its name: the cells that label its rows."""

    @abstractmethod
    def first_contents(self, carried: Mapping[str, Grid]) -> dict[Name, Grid]:
        """What a new workbook shows in the cells that buttons fill."""

    @abstractmethod
    def inputs(self, book: Book) -> Inputs: ...

    @abstractmethod
    def shown_after_run(self, book: Book, source: Model) -> dict[Name, Grid]:
        """What a run puts on this model's own tabs."""

    def defaults(self) -> dict[Name, Grid]:
        return {field: [[field.default]] for field in self.parameters.values()}

    def stale_defaults(self, book: Book) -> str:
        """What to say if an older workbook shows other defaults than `defaults` gives."""
        return ""

    def source(self, book: Book, **changes: object) -> Model:
        inputs = self.inputs(book)
        flags = inputs.flags | changes
        series = flags.pop("series", None)
        with naming_cells(inputs.places):
            source = model_kind(self.model).source(flags).only(series)
        self.annotate(source, book)
        return source

    def annotate(self, source: Model, book: Book) -> None:
        """Its warnings in the workbook's words, and those that reading the workbook gave."""
        warnings = (*map(self.reworded, source.info.warnings), *book.notes)
        source.info = replace(source.info, warnings=warnings)

    def reworded(self, text: str) -> str:
        for flag_words, own in self.own_words.items():
            text = text.replace(flag_words, own)
        return text
