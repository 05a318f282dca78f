import datetime as dt
import random
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt

import esg_xl
from esg_xl.core.values import UNSAVED
from esg_xl.files.tables.xlsx.saved_workbook import SavedWorkbook
from esg_xl.files.tables.xlsx.writing import close_workbook, new_workbook
from tests.support import ROOT, refused

FIXTURES = Path(__file__).parent / "fixtures"
SHEET = "xl/worksheets/sheet1.xml"


def rows(path):
    book = SavedWorkbook(path)
    return list(book.rows(book.sheets[0]))


def edit(path, entry, pattern, replacement):
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name).decode() for name in archive.namelist()}
    files[entry], count = re.subn(pattern, replacement, files[entry])
    assert count
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in files.items():
            archive.writestr(name, text)


@pytest.fixture
def formula(tmp_path):
    """Writes a number and a formula as XlsxWriter does, which stores 0 unless told otherwise."""

    def write(*values):
        with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write(0, 0, 5)
            for column, value in enumerate(values, 1):
                sheet.write_formula(0, column, "=A1-5", None, value)
        return tmp_path / "book.xlsx"

    return write


def test_the_date_system_and_formulas_with_no_saved_value(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.active.append([1, None, "=A1", "text"])
    book.save(tmp_path / "book.xlsx")
    saved = SavedWorkbook(tmp_path / "book.xlsx")
    assert (saved.dates_from_1904, saved.unsaved_formulas("Sheet")) == (True, {(0, 2)})
    assert saved.grid("Sheet") == [[1, None, None, "text"]]


def test_reserves_that_were_never_calculated_are_refused_by_cell(cli):
    path = FIXTURES / "never-calculated.xlsx"
    for command in (("cte", path), ("exclusion-ratio", path, "--benefits", 10_000)):
        error = cli(*command, "--column", "Reserve", code=2).error
        assert error.field.endswith("row 2, column D")
        assert "formula with no saved value" in error.problem


@pytest.mark.parametrize(
    ("calculation", "values", "expected"),
    [
        ('<calcPr calcId="124519" fullCalcOnLoad="1"/>', [0, 7], [UNSAVED, 7]),
        ('<calcPr calcId="999999" calcCompleted="false"/>', [0], [UNSAVED]),
        ('<calcPr calcId="0"/>', [0, 0], [UNSAVED, UNSAVED]),
        ("", [0], [UNSAVED]),
        ("<calcPr/>", [0, 7], [0, 7]),
        ('<calcPr calcId="191029"/>', [0, 0], [0, 0]),
    ],
)
def test_a_zero_counts_only_if_it_was_calculated(formula, calculation, values, expected):
    path = formula(*values)
    edit(path, "xl/workbook.xml", "<calcPr[^>]*>", calculation)
    assert rows(path) == [[5, *expected]]


@pytest.mark.parametrize("suffix", ["xlsx", "xls"])
def test_a_zero_that_libreoffice_calculated_is_read(suffix):
    assert rows(FIXTURES / f"calculated-by-libreoffice.{suffix}") == [[5, 0]]


def test_a_zero_in_our_own_workbook_is_read(tmp_path):
    book = new_workbook(tmp_path / "ours.xlsx", "Ours")
    book.add_worksheet().write_formula(0, 0, "=1-1", None, 0)
    close_workbook(book)
    assert rows(tmp_path / "ours.xlsx") == [[0]]


def test_every_cell_of_an_uncalculated_array_formula_is_marked(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, [1, 2, 3])
        sheet.write_array_formula("B1:B2", "{=2*A1:A2}")
        sheet.write("B3", 0)
    assert rows(tmp_path / "book.xlsx") == [[1, UNSAVED], [2, UNSAVED], [3, 0]]


def test_an_xls_has_merged_cells_and_uncalculated_formulas_too(tmp_path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Runs")
    sheet.write(0, 0, "base")
    sheet.write(1, 0, "up")
    sheet.write_merge(0, 1, 1, 1, 202412)
    sheet.write(1, 2, xlwt.Formula("1+1"))
    book.save(tmp_path / "book.xls")
    assert rows(tmp_path / "book.xls") == [["base", 202412], ["up", 202412, UNSAVED]]


@pytest.mark.parametrize("name", ["broken-print-titles", "odd-colour", "empty-fill"])
def test_flaws_that_change_no_value_do_not_stop_a_table_being_read(name):
    assert esg_xl.cte(FIXTURES / f"{name}.xlsx")["cte"].tolist() == [900]


@pytest.mark.parametrize(
    ("entry", "pattern", "junk"),
    [
        (SHEET, "<pageMargins[^>]*>", '<pageMargins left="wide"/><pageSetup scale="x"/>'),
        (SHEET, "<dimension[^>]*>", '<dimension ref="nowhere"/>'),
        (SHEET, ' r="[A-Z]*1"', ""),
        ("docProps/core.xml", "(?s).+", "not XML"),
        ("xl/theme/theme1.xml", "(?s).+", "not XML"),
        ("xl/workbook.xml", "<workbookView ", '<workbookView unknown="1" '),
    ],
)
def test_other_junk_is_passed_over(formula, entry, pattern, junk):
    path = formula(7)
    edit(path, entry, pattern, junk)
    assert rows(path) == [[5, 7]]


@pytest.mark.parametrize(
    ("pattern", "damage"), [("</sheetData>.*", ""), ("</row>", '</row><row r="1"/>')]
)
def test_damage_is_refused_in_our_own_words(formula, pattern, damage):
    path = formula(7)
    edit(path, SHEET, pattern, damage)
    with refused("damaged-workbook", "book.xlsx") as caught:
        rows(path)
    assert "(" not in caught.value.problem


def test_every_kind_of_value_comes_back(tmp_path):
    kinds = [None, True, 7, -0.25, 1e-9, " a <b> ", "#N/A", dt.datetime(2025, 12, 31), dt.time(6)]
    draw = random.Random(3)
    written = [[*draw.choices(kinds, k=draw.randrange(30)), 1] for _ in range(20)]
    book = openpyxl.Workbook()
    for row in written:
        book.active.append(row)
    book.save(tmp_path / "book.xlsx")
    assert rows(tmp_path / "book.xlsx") == written


def test_an_earlier_release_reads_as_openpyxl_reads_it():
    path = ROOT / "tests/releases/fixtures/0.2.0/scenarios.xlsx"
    saved = SavedWorkbook(path)
    for sheet in openpyxl.load_workbook(path, data_only=True):
        expected = [cell for row in sheet.values for cell in row if cell is not None]
        assert [c for row in saved.grid(sheet.title) for c in row if c is not None] == expected
