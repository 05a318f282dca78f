import pytest

from esg_xl.files.imports.results.assets import assets_in
from esg_xl.files.tables.reading import text_table
from tests.support import refused

NUMBERED = "\n4,100,50,-20\n9,100,60,10\n"
BARE = "\n100,50,-20\n100,60,10\n"


def read(text):
    return assets_in(text_table(text.lstrip(), "a.csv"))


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("Scenario,0,1,2" + NUMBERED, (4, 9)),
        ("Projected assets\n\nScenario,Year 0,Year 1,Year 2" + NUMBERED, (4, 9)),
        ("Scenario \\ Year,A(0),A(1),A(2)" + NUMBERED, (4, 9)),
        ("Year,0,1,2" + NUMBERED, (4, 9)),
        (",t=0,t=1,t=2" + NUMBERED, (4, 9)),
        ("Scenario,Month 0,Month 12,Month 24" + NUMBERED, (4, 9)),
        ("Scenario,2025,2026,2027" + NUMBERED, (4, 9)),
        ("Scenario,9/30/2025,9/30/2026,9/30/2027" + NUMBERED, (4, 9)),
        ("Scenario,Dec-25,Dec-26,Dec-27" + NUMBERED, (4, 9)),
        ("Scenario,y2,y0,y1\n4,-20,100,50\n9,10,100,60\n", (4, 9)),
        ("Scenario,0.0e+00,1.0e+00,2.0e+00" + NUMBERED, (4, 9)),
        (NUMBERED, (4, 9)),
        ("0,1,2" + BARE, None),
        ("assets_0,assets_1,assets_2" + BARE, None),
        (",0,1,2\n0,100,50,-20\n1,100,60,10\n", None),
        (BARE, None),
    ],
)
def test_years_go_by_their_headings(text, numbers):
    found = read(text).amounts
    assert found.numbers == numbers
    assert [c.tolist() for c in found.columns.values()] == [[100, 100], [50, 60], [-20, 10]]


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        (
            "Scenario,1,2,3" + NUMBERED,
            "not-yearly-assets",
            "begins at '1', but must begin at year 0",
        ),
        ("1,2,3" + BARE, "not-yearly-assets", "must begin at year 0"),
        ("Scenario,0,1,5" + NUMBERED, "not-yearly-assets", "has '5' where year 2 should be"),
        (
            "Scenario,Month 0,Month 1,Month 2" + NUMBERED,
            "not-yearly-assets",
            "end of year 1",
        ),
        (
            "Time in quarters\nScenario,0,1,2" + NUMBERED,
            "not-yearly-assets",
            "end of year 1",
        ),
        ("Scenario / Month,0,1,2" + NUMBERED, "not-yearly-assets", "end of year 1"),
        ("Scenario,1e400,1,2" + NUMBERED, "not-yearly-assets", "'1e400' is not a year"),
        ("Scenario,Q0,Q1,Q2" + NUMBERED, "not-yearly-assets", "end of year 1"),
        (
            "Scenario,12/31/2025,3/31/2026,6/30/2026" + NUMBERED,
            "not-yearly-assets",
            "end of year 1",
        ),
        ("Scenario,0,1,Total" + NUMBERED, "not-yearly-assets", "'Total' is not a year"),
        ("Scenario,0,1,1" + NUMBERED, "repeated-column", "'1' twice"),
        ("Scenario,0,1,2\n4,100,50,\n9,100,60,\n", "empty", "row 2, column D: is empty"),
        ("Scenario,0\n4,100\n", "not-yearly-assets", "end of year 1"),
    ],
)
def test_other_times_are_refused(text, code, message):
    with refused(code, match=message):
        read(text)
