"""Which series of a table are in percent, and which are rates or funds."""

import pandas as pd
import pytest

import esg_xl
from esg_xl.scenarios.series import SeriesKind
from tests.files.table_files import save
from tests.support import codes, refused


def table(columns, title=None):
    """Two scenarios, each of which has these values at years 0 and 1."""
    rows = [
        [n, year, *(path[year] for path in columns.values())] for n in (1, 2) for year in (0, 1)
    ]
    return [*([[title]] if title else []), ["Scenario", "Year", *columns], *rows]


def year_1(s):
    return {name: s[name][0, 1] for name in s}


@pytest.mark.parametrize(
    ("columns", "title", "values", "warnings"),
    [
        ({"20y (%)": (5, 5.1), "1y": (4, 4.1)}, None, [0.051, 0.041], []),
        (
            {"20y (%)": (5, 5.1), "1y": (0.04, 0.041)},
            None,
            [0.051, 0.041],
            ["unit-of-some-columns"],
        ),
        ({"20y (%)": (5, 5.1), "1y (%)": (0.04, 0.05)}, None, [0.051, 0.0005], []),
        ({"20y (%)": (5, 5.1), "1y (bp)": (400, 410)}, None, [0.051, 0.041], []),
        ({"20y (%)": (5, 5.1), "Index": (100, 104)}, None, [0.051, 104], ["unit-of-some-columns"]),
        ({"20y": (5, 5.1), "1y (decimal)": (0.04, 0.041)}, "In percent", [0.051, 0.041], []),
        ({"20y": (5, 5.1), "Mine": (1, 1.1)}, "Rates in percent", [0.051, 1.1], []),
        ({"20y": (5, 5.1), "1y": ("4%", "4.1%")}, "Rates in percent", [0.051, 0.041], []),
        (
            {"20y": (0.05, 0.051), "Credit (bp)": (20, 25)},
            None,
            [0.051, 0.0025],
            ["unit-of-some-columns"],
        ),
        ({"20y (%)": (0.05, 0.051), "US": (1, 1.1)}, None, [0.051, 1.1], ["unit-not-used"]),
    ],
)
def test_a_heading_speaks_for_its_own_column(tmp_path, columns, title, values, warnings):
    s = esg_xl.read(save(table(columns, title), tmp_path, "paths"))
    assert list(year_1(s).values()) == values
    assert codes(s.warnings) == warnings


def test_rates_of_two_sizes_under_no_unit_are_refused(tmp_path):
    rows = table({"20y (%)": (5, 5.1), "10y": (4.5, 4.6), "1y": (0.04, 0.041)})
    with refused("mixed-units", match="UST_10y.*UST_1y"):
        esg_xl.read(save(rows, tmp_path, "paths"))


@pytest.mark.parametrize(
    ("heading", "path", "kind", "value"),
    [
        ("Mine (%)", (2.5, 2.6), SeriesKind.RATE, 0.026),
        ("Mine (%)", (1, 1.1), SeriesKind.RATE, 0.011),
        ("Mine", ("2.5%", "2.6%"), SeriesKind.RATE, 0.026),
        ("Mine", ("100%", "110%"), SeriesKind.WEALTH, 1.1),
        ("Mine", (1, 1.1), SeriesKind.WEALTH, 1.1),
        ("Mine", (100, 110), SeriesKind.OTHER, 110),
    ],
)
def test_the_kind_of_an_own_series_is_kept_by_a_conversion(tmp_path, heading, path, kind, value):
    s = esg_xl.read(save(table({"US": (1, 1.2), heading: path}), tmp_path, "paths"))
    s.write(tmp_path / "converted")
    for each in (s, esg_xl.read(tmp_path / "converted")):
        assert (each.info.kind("Mine"), each["Mine"][0, 1]) == (kind, value)


def test_percent_in_a_parquet_heading(tmp_path):
    _, *rows = table({"UST_20y": (0.05, 0.051), "Mine": (2.5, 2.6)})
    frame = pd.DataFrame(rows, columns=["scenario", "month", "UST_20y", "Mine (%)"])
    frame.to_parquet(tmp_path / "paths.parquet")
    s = esg_xl.read(tmp_path / "paths.parquet")
    assert year_1(s) == {"UST_20y": 0.051, "Mine": 0.026}
    assert s.info.is_rate("Mine")


def test_a_title_in_percent_over_a_series_that_starts_at_1(tmp_path):
    s = esg_xl.read(save([["In percent"], [1, 1.1], [1, 1.2]], tmp_path, "cpi"), step="annual")
    assert (s["cpi"][0].tolist(), codes(s.warnings)) == ([0.01, 0.011], ["rate-or-fund"])


def test_a_percent_sign_in_a_label_is_not_the_unit_of_the_figures(tmp_path):
    rows = [["Yields (%)"], ["Scenario \\ Year", 0, 1], ["Down 1%", 4, 3], ["Up 1%", 4, 5]]
    assert esg_xl.read(save(rows, tmp_path, "UST_20y"))["UST_20y"][:, 1].tolist() == [0.03, 0.05]
