"""Files that are parts of one set are told apart from several sets."""

import pytest

import esg_xl
from tests.files.imports.scenarios.test_layouts import RATES, TIMES, long, wide
from tests.files.table_files import save
from tests.support import refused

FIRST_THREE = long(["Month"], TIMES, (1, 2, 3))
NEXT_THREE = long(["Month"], TIMES, (4, 5, 6))


@pytest.mark.parametrize(
    ("files", "code"),
    [
        ({"a": FIRST_THREE, "b": NEXT_THREE}, "set-in-parts"),
        ({"paths 1 of 2": FIRST_THREE, "paths 2 of 2": FIRST_THREE}, "set-in-parts"),
        ({"UST_20y_part1": RATES, "UST_20y_part2": RATES}, "set-in-parts"),
        (
            {"UST_20y_a": wide(TIMES, [1, 2, 3]), "UST_20y_b": wide(TIMES, [4, 5, 6])},
            "set-in-parts",
        ),
        ({"base": FIRST_THREE, "up": FIRST_THREE}, "several-sets"),
        ({"UST_20y_base": RATES, "UST_20y_up": RATES}, "several-sets"),
    ],
)
@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_folder_of_several_files(tmp_path, files, code, kind):
    for name, rows in files.items():
        save(rows, tmp_path, name, kind)
    with refused(code):
        esg_xl.read(tmp_path, step="monthly")
