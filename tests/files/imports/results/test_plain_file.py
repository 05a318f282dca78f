"""The quick reader of long files must give just what the usual reader gives, refusals included."""

import random

import pytest

from esg_xl.core.errors import InputError
from esg_xl.files.imports.results.amounts import results_in
from esg_xl.files.imports.results.opening import open_table
from esg_xl.files.tables.reading import text_table

ROWS = 205
ODD_CELLS = [
    *(
        "",
        "-",
        ".",
        "e5",
        "1e",
        "1e5",
        "1E+0005",
        "1e101",
        "1e999",
        "--5",
        "5-",
        "+5",
        "-0",
        "1.2.3",
    ),
    *(
        "0",
        "7",
        "2.5",
        "-3",
        "100000001",
        "1,080.00",
        "1,980.00",
        "nan",
        "inf",
        "Total",
        "(5)",
        " 5",
    ),
    *("1_0", "5%", "5\n", "5,", "\uff15"),
]
HEADINGS = [
    "Scenario,Reserve",
    "Reserve",
    "Scenario,A,B",
    "A,B",
    "Title\n\nA,Scenario",
    "ID,Reserve",
]


def lines_under(heading):
    draw = random.Random(1)
    names = heading.splitlines()[-1].split(",")
    return [
        [
            str(row) if name in ("Scenario", "ID") else f"{draw.uniform(-9, 999):.2f}"
            for name in names
        ]
        for row in range(1, ROWS + 1)
    ]


def outcome(table):
    try:
        found = results_in(table)
    except InputError as error:
        return str(error)
    columns = {name: values.tobytes() for name, values in found.columns.items()}
    return found.numbers, columns, list(found.notices), found.place_of(len(found) - 1)


def assert_both_agree(path, text):
    path.write_text(text, "utf-8")
    assert outcome(open_table(path)) == outcome(text_table(text, str(path))), text[-200:]


@pytest.mark.parametrize("heading", HEADINGS)
def test_an_odd_cell_far_down_is_treated_alike(tmp_path, heading):
    draw = random.Random(heading)
    for cell in ODD_CELLS if heading == HEADINGS[0] else draw.sample(ODD_CELLS, 12):
        rows = lines_under(heading)
        rows[draw.choice([202, ROWS - 1])][draw.randrange(len(rows[0]))] = cell
        text = "\n".join([heading, *map(",".join, rows)]) + draw.choice(["", "\n"])
        assert_both_agree(tmp_path / "r.csv", text)


def test_a_total_a_mean_and_a_cut_are_treated_alike(tmp_path):
    values = [row[0] for row in lines_under("Reserve")]
    total = sum(map(float, values))
    for last in (f"{total:.2f}\n", f"{total / ROWS:.2f}\n", "12.3"):
        assert_both_agree(tmp_path / "r.csv", "\n".join(["Reserve", *values, last]))


@pytest.mark.parametrize("heading", HEADINGS[:5])
def test_a_plain_file_is_not_split_into_cells(tmp_path, heading):
    assert_both_agree(
        tmp_path / "r.csv", "\n".join([heading, *map(",".join, lines_under(heading))])
    )
    table = open_table(tmp_path / "r.csv")
    assert len(results_in(table)) == ROWS
    assert "rows" not in vars(table)
