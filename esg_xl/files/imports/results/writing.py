"""Scenario reserves as a results file, unrounded."""

from collections.abc import Sequence
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.tables import STYLES
from esg_xl.files.atomic import whole_file

HEADINGS = ("scenario", "reserve")


def write_reserves(
    path: Path, numbers: Sequence[int], reserves: Sequence[float], overwrite: bool
) -> None:
    write = {".csv": _write_csv, ".xlsx": _write_xlsx}.get(path.suffix.lower())
    if write is None:
        raise InputError("out", f"{path.name or 'it'} must end in .csv or .xlsx.")
    with whole_file(path, overwrite) as aside:
        write(aside, numbers, reserves)


def _write_csv(path: Path, numbers: Sequence[int], reserves: Sequence[float]) -> None:
    rows = [HEADINGS, *zip(numbers, reserves, strict=True)]
    path.write_bytes("".join(f"{number},{reserve}\r\n" for number, reserve in rows).encode("ascii"))


def _write_xlsx(path: Path, numbers: Sequence[int], reserves: Sequence[float]) -> None:
    from esg_xl.files.tables.xlsx.writing import close_workbook, new_workbook

    book = new_workbook(path, "Scenario reserves")
    sheet = book.add_worksheet("Reserves")
    sheet.set_column(0, 1, 18)
    sheet.freeze_panes(1, 0)
    sheet.write_row(0, 0, HEADINGS, book.add_format({"bold": True, "align": "right"}))
    sheet.write_column(1, 0, numbers)
    sheet.write_column(1, 1, reserves, book.add_format({"num_format": STYLES["money"][1]}))
    close_workbook(book)
