"""The workbook of functions with no macros, calculated by ironcalc and compared with the engine."""

import zipfile

import ironcalc
import openpyxl
import pytest

import esg_xl
from esg_xl.excel.lambdas import build_functions_workbook
from esg_xl.treasury.history import builtin_history
from tests.support import ROOT

MONTHS = sorted(builtin_history().rows)
FIRST_ROW = 14
NEXT_ROW = FIRST_ROW + len(MONTHS)
COLUMN_20Y = 11


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return build_functions_workbook(tmp_path_factory.mktemp("functions") / "f.xlsx").path


@pytest.fixture
def book(path):
    model = ironcalc.load_from_xlsx(str(path), "en", "UTC", "en")
    model.new_sheet()
    return model


def calculate(book, *formulas, width=1):
    """Each formula's value, or its row of `width` values."""
    for row, formula in enumerate(formulas, 1):
        book.set_user_input(1, row, 1, f"={formula}")
    book.evaluate()
    rows = [
        [book.get_cell_value(1, row, column) for column in range(1, width + 1)]
        for row in range(1, len(formulas) + 1)
    ]
    return rows if width > 1 else [row[0] for row in rows]


def type_row(book, row, *cells):
    for column, cell in enumerate(cells, 1):
        book.set_user_input(0, row, column, str(cell))


def engines_mrp(month, formula, **options):
    try:
        return esg_xl.mrp(str(month), formula, **options)
    except esg_xl.InputError:
        return "#N/A"


@pytest.mark.parametrize("formula", ["naic", "academy"])
def test_every_months_mean_reversion_point(book, formula):
    starts = (MONTHS[0] + -1).through(MONTHS[-1] + 16)
    calls = [f'ESG_MRP(DATE({m.year},{m.month}+1,0),"{formula}")' for m in starts]
    assert calculate(book, *calls) == [engines_mrp(month, formula) for month in starts]


def test_every_months_curve(book):
    rows = calculate(book, *(f"ESG_CURVE({month.yyyymm})" for month in MONTHS), width=10)
    assert rows == [list(esg_xl.curve(str(month)).values()) for month in MONTHS]


def test_the_published_points(book):
    # The NAIC's 4.00% for 2025, and the Academy's 5.50% of September 2008.
    calls = ["ESG_MRP(DATE(2025,12,31))", "ESG_MRP(202501,Z1)", 'ESG_MRP(200809," Academy")']
    assert calculate(book, *calls) == [0.04, 0.04, 0.055]


def test_added_months_count_in_any_order(book, tmp_path):
    added = [MONTHS[-1] + 3, MONTHS[-1] + 1, MONTHS[-1] + 2]
    start = added[0] + 1
    calls = f"ESG_MRP({start.yyyymm})", f'ESG_MRP({added[0].yyyymm},"academy")'
    assert calculate(book, *calls) == ["#N/A", "#N/A"]
    for row, month in enumerate(added, NEXT_ROW):
        type_row(book, row, month.year, month.month, *["9%"] * 10)
    rates = tmp_path / "rates.csv"
    rows = "".join(f"{month.year},{month.month}{',0.09' * 10}\n" for month in added)
    rates.write_text("year,month,3m,6m,1y,2y,3y,5y,7y,10y,20y,30y\n" + rows)
    expected = [esg_xl.mrp(str(start), history=rates), esg_xl.mrp(str(added[0]), "academy", rates)]
    assert calculate(book, *calls) == expected
    assert calculate(book, f"ESG_CURVE({added[1].yyyymm})", width=10) == [[0.09] * 10]


@pytest.mark.parametrize(
    ("column", "typed"),
    [(COLUMN_20Y, ""), (COLUMN_20Y, "N/A"), (COLUMN_20Y, 4.5), (2, 7), (2, 18), (1, ""), (1, "x")],
    ids=["blank", "text", "no percent sign", "month twice", "month 18", "no year", "text year"],
)
def test_a_spoilt_month_gives_an_error_and_never_a_number(book, column, typed):
    row = FIRST_ROW + [month.yyyymm for month in MONTHS].index(199006)
    if typed == "":
        book.clear_cell_contents(0, row, column)
    else:
        book.set_user_input(0, row, column, str(typed))
    values = calculate(book, "ESG_MRP(202512)", 'ESG_MRP(202512,"academy")', "ESG_CURVE(199006)")
    assert set(values) <= {"#N/A", "#VALUE!"}


def test_a_month_that_is_there_twice(book):
    type_row(book, NEXT_ROW, 2024, 6, *["9%"] * 10)
    assert calculate(book, "ESG_MRP(202512)", "ESG_CURVE(202406)") == ["#N/A", "#N/A"]


def test_a_month_with_the_20_year_rate_alone_serves_only_the_mean_reversion_point(book):
    month = MONTHS[-1] + 1
    type_row(book, NEXT_ROW, month.year, month.month)
    book.set_user_input(0, NEXT_ROW, COLUMN_20Y, "5%")
    point, curve = calculate(
        book, f'ESG_MRP({month.yyyymm},"academy")', f"ESG_CURVE({month.yyyymm})"
    )
    assert (type(point), curve) == (float, "#N/A")


def test_arguments_that_cannot_be_read(book):
    dates = ["202513", "202500", "2025", "20251", "202512.5", "Z1", '"soon"', "20251231", "TRUE"]
    calls = [f"{function}({date})" for date in dates for function in ("ESG_MRP", "ESG_CURVE")]
    assert set(calculate(book, *calls, 'ESG_MRP(202512,"naci")')) <= {"#VALUE!", "#N/A"}


def test_the_examples_show_their_values_before_anything_is_calculated(book, path):
    stored = openpyxl.load_workbook(path, data_only=True).active
    book.evaluate()
    for row, width in ((7, 1), (8, 1), (9, 10)):
        for column in range(3, 3 + width):
            assert stored.cell(row, column).value == book.get_cell_value(0, row, column)


def test_the_command_carries_a_users_months_over(cli, path, tmp_path):
    edited = openpyxl.load_workbook(path, data_only=True)
    month = MONTHS[-1] + 1
    edited.active.append([month.year, month.month, *[0.05] * 10])
    edited.save(tmp_path / "mine.xlsx")
    built = cli("workbook", tmp_path / "new.xlsx", "--functions", "--from", tmp_path / "mine.xlsx")
    assert f"history to {month}" in built.out
    assert esg_xl.curve(str(month), history=tmp_path / "new.xlsx")["20y"] == 0.05


@pytest.mark.parametrize(
    ("flags", "code"), [("f.xlsm", "wrong-extension"), ("f.xlsx --model fsm", "conflicting-inputs")]
)
def test_bad_requests(cli, flags, code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("workbook", "--functions", *flags.split(), code=2).error.code == code
    assert not list(tmp_path.iterdir())


def test_the_committed_copy_is_a_fresh_build(path):
    """If not: esg-xl workbook workbook/ESG-functions.xlsx --functions --overwrite"""
    with (
        zipfile.ZipFile(path) as fresh,
        zipfile.ZipFile(ROOT / "workbook/ESG-functions.xlsx") as kept,
    ):
        assert [
            name for name in fresh.namelist() if "worksheets/sheet" in name or "vba" in name
        ] == ["xl/worksheets/sheet1.xml"]
        for part in ("xl/workbook.xml", "xl/worksheets/sheet1.xml", "xl/sharedStrings.xml"):
            assert fresh.read(part) == kept.read(part)
