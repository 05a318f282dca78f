"""When an input counts for a run.

One `Condition` does three things. It turns the input grey while the input does not count, keeps
the input from the job, and warns if the user has changed the input all the same.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from esg_xl.core.values import CellValue, is_blank
from esg_xl.excel.workbook.book import Book
from esg_xl.excel.workbook.fields import TO_BOTH, TO_FILES, Field, RunFields

UNUSED_INPUT = "unused-input"
"""The code of every warning that something typed in the workbook is not used."""


class Need:
    """A test of one field: it must show one of these entries, or be blank if none is named."""

    def __init__(self, field: Field, *entries: str) -> None:
        assert set(entries) <= field.choices.keys()
        self.field = field
        self.entries = entries

    def formula(self) -> str:
        """Return the test as a worksheet formula, without its equals sign."""
        if not self.entries:
            return f'TRIM({self.field.name})=""'
        tests = [f'{self.field.name}="{entry}"' for entry in self.entries]
        return f"OR({','.join(tests)})"

    def is_met(self, book: Book) -> bool:
        """Return whether a workbook passes the test."""
        if not self.entries:
            return book.value(self.field, required=False) is None
        meanings = [self.field.choices[entry] for entry in self.entries]
        return book.value(self.field) in meanings

    def why_unmet(self, book: Book) -> str:
        """Return words that say why a workbook fails the test, like "'Write to' is Sheets"."""
        if not self.entries:
            return f"'{self.field.label}' is filled in"
        return f"'{self.field.label}' is {book.cells(self.field)[0].value}"


@dataclass(frozen=True)
class Condition:
    """Says that some fields count only while every one of some needs is met."""

    fields: Sequence[Field]
    needs: Sequence[Need]
    warns: bool = True
    """False if something else gives the warning, or if the field is a standing choice."""

    def unused_formula(self) -> str:
        """Return a worksheet formula that is true while the fields do not count."""
        tests = ",".join(need.formula() for need in self.needs)
        return f"NOT(AND({tests}))"

    def first_unmet(self, book: Book) -> Need | None:
        """Return the first need that a workbook does not meet, or None if the fields count."""
        for need in self.needs:
            if not need.is_met(book):
                return need
        return None


def counts(field: Field, conditions: Iterable[Condition], book: Book) -> bool:
    """Return whether a workbook meets every condition that there is on a field."""
    return all(
        condition.first_unmet(book) is None for condition in conditions if field in condition.fields
    )


def output_conditions(
    run: RunFields, layout: Field | None = None, sheets_go_to_a_file: bool = False
) -> list[Condition]:
    """Return the conditions on the fields that shape a run's files.

    With no Excel, what is meant for sheets goes to a file, which uses the suffix and comment.
    """
    to_files = Need(run.destination, TO_FILES, TO_BOTH)
    standing_choices = [run.folder, run.overwrite]
    if layout is not None:
        standing_choices.append(layout)
    return [
        Condition(list(run.files.values()), [to_files]),
        Condition([run.suffix, run.comment], [to_files], warns=not sheets_go_to_a_file),
        Condition(standing_choices, [to_files], warns=False),
        Condition(run.econsml, [to_files, Need(run.files["econsml"], "Yes")]),
    ]


def warn_of_unused(book: Book, conditions: Iterable[Condition]) -> None:
    """Add a warning for each field that does not count, although the user has changed it."""
    for condition in conditions:
        if not condition.warns:
            continue
        unmet = condition.first_unmet(book)
        if unmet is None:
            continue
        for field in condition.fields:
            if book.has(field) and _is_changed(book, field):
                reason = unmet.why_unmet(book)
                book.warn(UNUSED_INPUT, f"{book.place_of(field)} is not used, because {reason}.")


def _is_changed(book: Book, field: Field) -> bool:
    """Return whether a field holds anything but blanks and its default."""
    return not all(is_blank(value) or _is_default(value, field) for value in book.raw_values(field))


def _is_default(value: CellValue, field: Field) -> bool:
    return value == field.default or str(value).strip().lower() == str(field.default).lower()
