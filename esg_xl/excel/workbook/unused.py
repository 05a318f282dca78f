"""When an input counts. One declaration greys it on its tab, and warns if a run ignores it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from esg_xl.core.values import is_blank
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import Field, RunFields


class Need:
    """Another input must show one of these entries of its list; with none, it must be blank."""

    def __init__(self, field: Field, *entries: str) -> None:
        assert set(entries) <= field.choices.keys()
        self.field, self.entries = field, entries

    def formula(self) -> str:
        if not self.entries:
            return f'TRIM({self.field.name})=""'
        tests = [f'{self.field.name}="{entry}"' for entry in self.entries]
        return f"OR({','.join(tests)})"

    def is_met(self, book: Book) -> bool:
        if not self.entries:
            return book.value(self.field, required=False) is None
        return book.value(self.field) in [self.field.choices[entry] for entry in self.entries]

    def unmet(self, book: Book) -> str:
        shown = book.cells(self.field)[0][1] if self.entries else "filled in"
        return f"'{self.field.label}' is {shown}"


@dataclass(frozen=True)
class Condition:
    """These inputs count only while every need is met."""

    fields: Sequence[Field]
    needs: Sequence[Need]
    warns: bool = True
    """False where something else gives the warning, or the input is a standing choice."""

    def unused_formula(self) -> str:
        return f"NOT(AND({','.join(need.formula() for need in self.needs)}))"


def output_conditions(
    run: RunFields, layout: Field | None = None, warns: bool = True
) -> list[Condition]:
    """`warns` is false where sheets go to a file, which takes the folder, suffix and comment."""
    to_files = Need(run.destination, "Files", "Files and sheets")
    return [
        Condition([*run.files.values()], [to_files]),
        Condition([run.suffix, run.comment], [to_files], warns),
        Condition([run.folder, run.replace, *filter(None, [layout])], [to_files], warns=False),
        Condition([*run.econsml.values()], [to_files, Need(run.files["econsml"], "Yes")]),
    ]


def note_unused(book: Book, conditions: Iterable[Condition]) -> None:
    """A warning for each ignored input that is not as a new workbook has it."""
    for condition in (condition for condition in conditions if condition.warns):
        unmet = next((need for need in condition.needs if not need.is_met(book)), None)
        for field in condition.fields:
            if unmet and book.has(field) and _is_changed(book, field):
                place = f"{book.area(field)} ({field.label})"
                book.note(f"{place} is not used, because {unmet.unmet(book)}.")


def _is_changed(book: Book, field: Field) -> bool:
    typed = (value for row in book.read(book.area(field)) for value in row if not is_blank(value))
    return any(
        value != field.default and str(value).strip().lower() != str(field.default).lower()
        for value in typed
    )
