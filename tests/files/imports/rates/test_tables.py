import datetime as dt
import zipfile

import openpyxl
import pandas as pd
import pytest
from pandas.tseries.holiday import GoodFriday, USMemorialDay

import esg_xl
from esg_xl.core.months import Month
from esg_xl.files.imports.rates.tables import read_rate_file
from tests.files.imports.rates.samples import NOVEMBER, OCTOBER, feed, fred, h15, text, treasury
from tests.support import refused

EXPECTED = {Month(2026, 10): OCTOBER, Month(2026, 11): NOVEMBER}


@pytest.fixture
def read(tmp_path):
    def read(content, encoding="utf-8"):
        (tmp_path / "rates").write_bytes(content.encode(encoding))
        (table,) = read_rate_file(tmp_path / "rates")
        return table

    return read


def edited(row, column, value):
    rows = treasury()
    rows[row][column] = value
    return text(rows)


@pytest.mark.parametrize(
    "content",
    [
        *(text(treasury(date)) for date in ("{m}/{d}/{y}", "{m}/{d}/{yy}", "{y}-{m}-{d}")),
        *(text(treasury(date)) for date in ("{d}.{m}.{y}", "{d}-{mon}-{yy}", "{y}{m}{d}")),
        text(treasury(), ";").replace(".", ","),
        text(treasury(), "\t").upper(),
        "Taux du Trésor, 2026\n\n" + text(treasury()) + "\n,,\nSource: Treasury,see the notes",
        text([row[::-1] for row in treasury()]),
        text(treasury()[:1] + [[r[0], *(f"{c}%" for c in r[1:])] for r in treasury()[1:]]),
        text(treasury()[:3] + [row[:2] + row[3:] for row in treasury()[:1] + treasury()[3:]]),
        text(h15("B")),
        feed(),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_every_shape_gives_the_same_months(read, content, encoding):
    table = read(content, encoding)
    assert table.rows == EXPECTED
    assert "stop on 2026-12-04" in table.skipped[Month(2026, 12)]


def test_a_download_saved_as_xlsx(tmp_path):
    book = openpyxl.Workbook()
    heading, *rows = treasury("{y}-{m}-{d}")
    book.active.append(heading)
    for day, *rates in rows:
        book.active.append([dt.datetime.fromisoformat(day), *map(float, rates)])
    book.save(tmp_path / "rates.xlsx")
    assert read_rate_file(tmp_path / "rates.xlsx")[0].rows == EXPECTED


def test_zero_is_a_rate_and_tiny_percentages_are_percentages(read):
    rows = read("DATE,DGS3MO\n2015-09-30,0.00\n2020-12-31,0.09\n").rows
    assert [row[0] for row in rows.values()] == [0, 0.0009]


@pytest.mark.parametrize("missing", ["N/A", "ND", ".", ""])
@pytest.mark.parametrize("column", [4, 14])
def test_a_missing_rate_is_not_zero(read, missing, column):
    row = read(edited(2, column, missing)).rows[Month(2026, 11)]
    assert row == ((None, *NOVEMBER[1:]) if column == 4 else (*NOVEMBER[:-1], None))


@pytest.mark.parametrize("shift", [lambda r: [*r[:2], *r[3:], ""], lambda r: [r[0], "4.0", *r[1:]]])
@pytest.mark.parametrize("first", [1, 4])
def test_shifted_rows_are_never_taken(read, shift, first):
    rows = treasury()
    table = read(text(rows[:first] + [shift(row) for row in rows[first:]]))
    assert table.skipped[Month(2026, 10)].code == "rates-shifted"
    assert Month(2026, 10) not in table.rows


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (text(h15("M")), "average-rates", None),
        ("DATE,GS20\n2026-10-01,5.1\n", "average-rates", None),
        ("DATE,DGS20\n2026-10-01,5.1\n2026-11-01,5.2\n", "average-rates", None),
        ("Date,20 Yr\n2026-10,5.1\n", "average-rates", None),
        ("DATE,DGS20\n2026-10-16,5.2\n2026-10-23,5.2\n2026-10-30,5.2\n", "average-rates", None),
        (
            "year,month,3m,20y\n2019,1,2.41,0.0283\n2019,2,0.0245,0.0294\n",
            "mixed-units",
            "row 2: 2.41 looks like",
        ),
        (edited(2, 4, "0.0405"), "mixed-units", "row 3: 0.0405 looks like decimals"),
        (edited(2, 4, "4.o5"), "not-a-number", "row 3, column E: '4.o5'"),
        (edited(2, 4, "405"), "out-of-range", "row 3, column E: 405.00%"),
        (edited(2, 0, "11/25/2026"), "repeated-date", "rows 3 and 4"),
        ("Date,5 YR,7 YR,10 YR,20 YR,30 YR\n10/30/2026,1,1,2,2,2\n", "not-par-yields", "TIPS"),
        ("Date,20 Yr,DGS20\n10/30/2026,5,5\n", "repeated-column", None),
        ("DATE,DGS20\n2026-10-29,5.21\n2026-10-30,5", "cut-off", "row 3"),
        ("hello", "no-heading", None),
    ],
)
def test_what_cannot_be_trusted_is_named(read, content, code, words):
    with refused(code, "rates", words):
        read(content)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (edited(2, 0, "11/31/2026"), "row 3: '11/31/2026' is not a date"),
        (edited(2, 0, "30/11/2026"), "row 3: '30/11/2026' and '11/25/2026' have the day and month"),
        ("Date,20 Yr\n01/02/2026,5.1\n01/05/2026,5.2\n", "day and month could be swapped"),
        (text(treasury("{yy}-{m}-{d}")), "day and year could be swapped"),
        (feed()[:-200], "cut off"),
        ('<!DOCTYPE f [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><feed>&b;</feed>', "DOCTYPE"),
    ],
)
def test_a_bad_date_or_bad_xml_is_explained(read, content, words):
    with pytest.raises(esg_xl.InputError, match=words):
        read(content)


def test_oversized_files_and_bombs(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(100_000_001)
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", b" " * 30_000_000)
    with zipfile.ZipFile(tmp_path / "entities.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a/>'.encode("utf-16"))
    for name, words in (
        ("big.csv", "100 MB"),
        ("bomb.xlsx", "more than esg-xl accepts"),
        ("entities.xlsx", "DOCTYPE"),
    ):
        with pytest.raises(esg_xl.InputError, match=words):
            read_rate_file(tmp_path / name)


def test_last_business_days_against_pandas():
    closed = [d for rule in (GoodFriday, USMemorialDay) for d in rule.dates("1971", "2061")]
    ends = pd.date_range("1971", "2061", freq=pd.offsets.CustomBusinessMonthEnd(holidays=closed))
    assert [Month(d.year, d.month).last_business_day for d in ends] == list(ends.date)


def test_import_then_generate(cli, tmp_path):
    download, table = tmp_path / "daily.csv", tmp_path / "history.csv"
    download.write_text(text(treasury()))
    report = cli("history", "import", download, "--out", table, "--json").json
    assert (report["added"], list(report["skipped"])) == (["2026-10", "2026-11"], ["2026-12"])
    for history in (table, download):
        s = esg_xl.generate(years=1, scenarios=1, history=history)
        assert (str(s.info.start), s["UST_20y"][0, 0], s.departures) == ("2026-11", 0.0534, ())

    download.write_text(edited(2, 13, "5.44"))
    assert "20y is 5.44% where the history has 5.34%" in (
        cli("history", "import", download, "--out", table).out
    )
    assert esg_xl.curve(202611, history=table)["20y"] == 0.0534
    cli("history", "import", download, "--out", table, "--replace")
    assert esg_xl.curve(202611, history=table)["20y"] == 0.0544


def test_a_download_never_overrides_the_built_in_history_but_a_table_does(cli, tmp_path):
    (tmp_path / "d.csv").write_text("DATE,DGS20\n2025-12-31,4.00\n")
    result = cli("curve", 202512, "--history", tmp_path / "d.csv", "--json")
    assert (result.json["20y"], result.codes) == (0.0479, ["month-in-conflict"])
    cli("history", "import", tmp_path / "d.csv", "--out", tmp_path / "t.csv", "--replace")
    s = esg_xl.generate(202512, years=1, scenarios=1, history=tmp_path / "t.csv")
    assert s["UST_20y"][0, 0] == 0.04
    assert s.departures == ("The history differs from the built-in one in 2025-12.",)


def test_one_maturity_per_file(cli, tmp_path):
    paths = []
    for term in ("20 Yr", "3 Mo", "6 Mo", *(f"{n} Yr" for n in (1, 2, 3, 5, 7, 10, 30))):
        series = "DGS" + term.upper().replace(" ", "").removesuffix("YR")
        paths.append(tmp_path / f"{series}.csv")
        paths[-1].write_text(text(fred(series, term)))
    assert tuple(esg_xl.curve(202610, history=paths).values()) == OCTOBER
    cli("mrp", 202611, "--formula", "academy", "--history", paths[0])
    assert "lacks the 3m" in cli("curve", 202611, "--history", paths[0], code=2).err


def test_import_writes_nothing_in_vain_and_spares_other_files(cli, tmp_path):
    download = tmp_path / "daily.csv"
    download.write_text(text(treasury("{y}-{m}-{d}")[:2]))
    error = cli("history", "import", download, "--out", tmp_path / "t.csv", code=2).error
    assert error.code == "no-complete-month"
    error = cli("history", "import", download, "--out", download, code=2).error
    assert (error.code, error.field) == ("file-exists", "out")
    assert list(tmp_path.iterdir()) == [download]
