"""The Runs tab of a saved workbook."""

import pytest

import esg_xl
from esg_xl.core.errors import SetExistsError
from esg_xl.excel.actions.runs import read_batch
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.build.carry import starting_point
from esg_xl.files.tables.xlsx.cells import Area
from tests.excel.saved import edited
from tests.support import codes, refused

BLANK_ROWS = {"Runs!B9": [[None] * 10] * 4}
SMALL = {"ScenarioChoice": "First N", "FirstN": 3, "Years": 1, "TimeStep": "Annual"}


def sources(book, tmp_path):
    return {run.name: run.source for run in read_batch(book, tmp_path).runs}


def test_the_ready_made_rows(new_book, tmp_path):
    book = new_book.having({"Years": 1, "Suffix": "_Q3", "p_US_B": 0.5, "Runs!D9": 50})
    assert not read_batch(book, tmp_path).run().skipped
    base, up, down, exclusion = (
        esg_xl.read(tmp_path / name) for name in ("base", "up100", "down100", "exclusion")
    )
    expected = esg_xl.generate(years=1, subset=50, set={"US.B": 0.5})
    assert up["US"] == pytest.approx(expected["US"], abs=5e-6)
    assert base.numbers.tolist() == down.numbers.tolist() == expected.numbers.tolist()
    assert [s["UST_20y"][0, 0] - base["UST_20y"][0, 0] for s in (up, down)] == pytest.approx(
        [0.01, -0.01]
    )
    assert len(exclusion.numbers) == 16
    assert (tmp_path / "down100/US_Q3.csv").read_bytes().startswith(b"1,")
    assert len(read_batch(book, tmp_path).run().skipped) == 4
    with pytest.raises(SetExistsError, match=r"Runs!B9 .*Runs!H4"):
        read_batch(book.having(book.changes | {"p_US_B": 0.6}), tmp_path)


def test_a_row_overrides_the_other_tabs_where_it_speaks(new_book, tmp_path):
    rows = [
        ["as is"],
        ["december", 202512],
        ["point", *[None] * 6, 0.06, "Beta1=0.006"],
        ["spare", *[None] * 9, "17,20", 0.3],
    ]
    typed = {"StartingCurve": 0.05, "MrpOverride": "Yes", "p_Tau1": 0.05, "p_US_B": 0.5}
    typed |= BLANK_ROWS | {"Runs!L8": [["numbers", "Psi"]], "RunsTable": [[], *rows]}
    made = {n: s.settings for n, s in sources(new_book.having(SMALL | typed), tmp_path).items()}
    assert [(s.curve[0], s.mrp) for s in made.values()] == [
        (0.05, 0.05),
        (0.0367, 0.05),
        (0.05, 0.06),
        (0.05, 0.05),
    ]
    assert made["point"].parameters.items() >= {"Beta1": 0.006, "US.B": 0.5}.items()
    assert (list(made["spare"].numbers), made["spare"].parameters["Psi"]) == ([17, 20], 0.3)


def test_the_workbooks_own_warnings_reach_each_set(new_book, tmp_path):
    made = sources(new_book.having(SMALL | {"Runs!D9": None, "p_Tau1": 0.07}), tmp_path)
    assert all("C4 holds 7.00%" in source.info.warnings[-1] for source in made.values())


@pytest.mark.parametrize(
    ("typed", "words", "code"),
    [
        ({"Runs!F11": "100"}, r"Runs!F11 .*did you mean 100bp", "percent-sign-missing"),
        ({"Runs!B11": "up100"}, r"Runs!B11 .*also in Runs!B10", "repeated-name"),
        ({"Runs!B11": None}, r"Runs!B11 .*empty", "empty"),
        ({"Runs!E10": "bsae"}, r"Runs!E10 \(Based on\).*no earlier row", "no-such-file"),
        ({"Runs!E10": "down100"}, r"Runs!E10 .*not an earlier row", "base-run-is-later"),
        ({"Runs!C12": 203001}, r"Runs!C12 ", "missing-history"),
        ({"Runs!C12": "soon"}, r"Runs!C12 .*not a month", "not-a-month"),
        ({"Runs!D9": 51}, r"Runs!D9 ", "not-a-choice"),
        ({"Runs!J12": "Beta1=7"}, r"Runs!J12 .*out of range", "out-of-range"),
        ({"Runs!J12": "Bta1=7"}, r"Runs!J12 .*Did you mean Beta1", "unknown-parameter"),
        ({"Runs!H12": "#REF!"}, r"Runs!H12: shows the error", "error-cell"),
        ({"Runs!L12": -20}, r"Runs!L12 \(Equity shock\)", "percent-sign-missing"),
        ({"Blends!C9": [["Mine", 0.5]]}, r"Blends!C9", "weights-not-100"),
        ({"Runs!M12": 5}, r"Runs!M12: .*no heading", "value-without-heading"),
        ({"Runs!L8": "stpe"}, r"Runs!L8: .*Did you mean step", "unknown-input"),
        ({"p_Beta1": 7}, r"Parameters!C5 .*out of range", "out-of-range"),
        ({"Digits": 40}, r"Generator!I19 ", "out-of-range"),
        (BLANK_ROWS, r"Runs tab: .*no runs", "no-rows"),
    ],
)
def test_a_bad_row_is_named_by_its_cell_before_any_work(new_book, tmp_path, typed, words, code):
    with refused(code, match=words):
        read_batch(new_book.having(SMALL | typed), tmp_path / "runs")
    assert not (tmp_path / "runs").exists()


def test_rows_and_pasted_results_are_carried(cli, built, tmp_path):
    typed = {"Runs!L8": "step", "Runs!L9": "annual", "Runs!B20": "late", "Reserves!C24": "Mine"}
    typed |= {f"Reserves!C{25 + i}": i + 1 for i in range(10)}
    typed |= {"Exclusion Test!C20": 7.5, "Assets!C8": 100, "Assets!E8": -3, "CteLevel": 0.8}
    typed |= {f"Reserves!H{25 + i}": i for i in range(10)}
    typed |= {"Blends!C9": "Mine", "Blends!D9": 1, "Earned Rates!C8": 0.04, "Convert!K8": 2}
    typed |= {"Exclusion Test!E27": 8, "PhaseInDate": 202612, "EquityShock": -0.2}
    typed |= {"StochasticReserve": 1250, "StochasticOnGoes": 1180, "StochasticOnAcademy": 1000}
    old = edited(built("academy.xlsx"), tmp_path / "old.xlsx", typed)
    cli("workbook", tmp_path / "new.xlsx", "--from", old)
    before, after = (starting_point(None, tmp_path / n).contents for n in ("old.xlsx", "new.xlsx"))
    assert after == before
    assert (after["RunsTable"][12], after["ExclusionReserves"][8]) == (["late"], [7.5])
    assert after["PastedAssets"][1] == [None, 100, None, -3]
    new = SavedBook(tmp_path / "new.xlsx")
    assert new.read(Area.parse("Reserves!C10")) == [[9.5]]  # What a preview shows.
    assert new.read(Area.parse("Reserves!C11")) == [[1]]
    assert new.read(Area.parse("'Phase-in'!C12")) == [[1130]]
    assert (after["BlendsTable"][1], after["ExclusionRaised"][15]) == (["Mine", 1], [8])
    assert (after["PastedEarnedRates"][1], after["RankingValues"][1]) == ([None, 0.04], [None, 2])


def test_only_the_runs_on_the_first_tabs_curve_are_told_that_it_is_stale(new_book, tmp_path):
    typed = SMALL | {"StartDate": 202512, "Runs!D9": None, "Runs!C12": 202412}
    made = sources(new_book.having(typed), tmp_path)
    told = [name for name, run in made.items() if "other-months-curve" in codes(run.info.warnings)]
    assert told == ["base", "up100", "down100"]


def test_a_start_that_is_merged_down_the_rows_counts_in_each(built, tmp_path):
    typed = SMALL | {"Runs!C9": 202412, "Runs!D9": None}
    path = edited(
        built("academy.xlsx"), tmp_path / "a.xlsx", typed, lambda b: b["Runs"].merge_cells("C9:C12")
    )
    assert [str(run.info.start) for run in sources(SavedBook(path), tmp_path).values()] == [
        "2024-12"
    ] * 4
