import csv
import io
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from esg_xl.files.tables.reading import read_tables, text_table
from tests.files.table_files import KINDS, save
from tests.support import refused

CELLS = st.sampled_from(["a", "0.5", "two words", 'a "quote"', "two\nlines", "1,5;2|3"])


@given(st.lists(st.lists(CELLS, min_size=2, max_size=4), min_size=1), st.sampled_from(",;\t|"))
def test_cells_come_back_as_pythons_csv_wrote_them(rows, delimiter):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator="\n", quoting=csv.QUOTE_ALL).writerows(
        rows
    )
    assert text_table(text.getvalue(), "table").rows == rows


@pytest.mark.parametrize("kind", KINDS)
def test_rows_keep_their_places(tmp_path, kind):
    (table,) = read_tables(save([["Title", ""], [], ["a", "b"], ["c", "d"]], tmp_path, "t", kind))
    assert table.rows == [["Title"], [], ["a", "b"], ["c", "d"]]
    assert table.place_of(3, 1).endswith("row 4, column B")


def test_a_stray_quote_does_not_swallow_the_table():
    assert text_table('12" of rates\n' + "1,2\n" * 9, "table").rows[1:] == [["1", "2"]] * 9


@pytest.mark.parametrize(
    ("files", "code", "place"),
    [
        ({"notes.pdf": "x"}, "no-table-in-zip", "sent.zip"),
        ({"rates.csv": ""}, "empty", "sent.zip"),
        ({"rates.csv": "<html><body>Sign in"}, "web-page", "file rates.csv"),
        (
            {"[Content_Types].xml": "<a/>", "xl/workbook.bin": "x"},
            "unsupported-workbook",
            "sent.zip",
        ),
    ],
)
def test_a_zip_of_something_else(tmp_path, files, code, place):
    with zipfile.ZipFile(tmp_path / "sent.zip", "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    with refused(code, place):
        read_tables(tmp_path / "sent.zip")
