"""Saves scenario reserves, unrounded, as a results file."""

from collections.abc import Sequence
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.tables import STYLES
from esg_xl.files.atomic import whole_file

_HEADINGS = ("scenario", "reserve")


def write_reserves(
    path: Path,
    numbers: Sequence[int],
    reserves: Sequence[float],
    about: Sequence[str],
    overwrite: bool,
) -> None:
    """Write a .csv or .xlsx file with a row per scenario.

    A workbook also has the sentences of `about`, on a second tab. A CSV file is the table alone,
    because other programs read it.
    """
    suffix = path.suffix.lower()
    if suffix not in (".csv", ".xlsx"):
        raise InputError(
            "out", f"{path.name or 'the name'} must end in .csv or .xlsx.", code="wrong-extension"
        )
    with whole_file(path, overwrite) as unfinished:
        if suffix == ".csv":
            _write_csv(unfinished, numbers, reserves)
        else:
            _write_xlsx(unfinished, numbers, reserves, about)


def _write_csv(path: Path, numbers: Sequence[int], reserves: Sequence[float]) -> None:
    rows = [_HEADINGS, *zip(numbers, reserves, strict=True)]
    text = "".join(f"{number},{reserve}\r\n" for number, reserve in rows)
    path.write_bytes(text.encode("ascii"))


def _write_xlsx(
    path: Path, numbers: Sequence[int], reserves: Sequence[float], about: Sequence[str]
) -> None:
    from esg_xl.files.tables.xlsx.writing import close_workbook, new_workbook, write_cell

    book = new_workbook(path, "Scenario reserves")
    sheet = book.add_worksheet("Reserves")
    sheet.set_column(0, 1, 18)
    sheet.freeze_panes(1, 0)
    sheet.write_row(0, 0, _HEADINGS, book.add_format({"bold": True, "align": "right"}))
    sheet.write_column(1, 0, numbers)
    sheet.write_column(1, 1, reserves, book.add_format({"num_format": STYLES["money"][1]}))

    about_sheet = book.add_worksheet("About")
    about_sheet.set_column(0, 0, 100, book.add_format({"text_wrap": True, "valign": "top"}))
    for row, sentence in enumerate(about):
        write_cell(about_sheet, row, 0, sentence)
    close_workbook(book)
