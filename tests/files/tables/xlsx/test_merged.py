import pytest

from esg_xl.files.tables.xlsx.cells import Area
from esg_xl.files.tables.xlsx.merged import fill_merged_cells


def table(text):
    return [[cell or None for cell in row.split(",")] for row in text.split("/")]


@pytest.mark.parametrize(
    ("stored", "merged", "shown"),
    [
        pytest.param("a,1/b,/c,", "B1:B2", "a,1/b,1/c,", id="down"),
        pytest.param("a,1/b,9", "B1:B2", "a,1/b,1", id="over an old value"),
        pytest.param("s,x,y/a,1,", "B2:C2", "s,x,y/a,1,1", id="across"),
        pytest.param("s,x,y/a,1,/b,,", "B2:C3", "s,x,y/a,1,1/b,1,1", id="both ways"),
        pytest.param("s,x/Title,/a,1", "A2:B2", "s,x/Title,/a,1", id="a title"),
        pytest.param("s,x/,/a,1/,", "A1:A2 B1:B2 A3:A4 B3:B4", "s,x/,/a,1/,", id="tall rows"),
        pytest.param("s,x,/a,1,/b,2,", "B1:C1 B2:C2 B3:C3", "s,x,/a,1,/b,2,", id="a wide column"),
        pytest.param("s,All,/,x,y", "A1:A2 B1:C1", "s,All,/s,x,y", id="a heading of two rows"),
    ],
)
def test_a_merged_cell_counts_in_the_rows_and_columns_of_the_table(stored, merged, shown):
    areas = [Area.parse(reference) for reference in merged.split()]
    assert list(fill_merged_cells(table(stored), areas)) == table(shown)
