"""Every button and ribbon action through xlwings' real Windows engine, while the user clicks.

Excel refuses each get, set and call once. The buttons come from the table of buttons and the
ribbon's VBA, so a new action fails here until it has a function of its name in `Checks`.
"""

import re
from pathlib import Path

import pytest

import esg_xl
from esg_xl.excel import buttons, ribbon
from esg_xl.excel.build.vba import SHIM
from esg_xl.excel.workbook.button_table import BUTTONS
from tests.files.imports.rates.samples import NOVEMBER, text, treasury
from tests.support import REFERENCE

BUTTON_ACTIONS = [
    (model, action)
    for model, table in BUTTONS.items()
    for action in dict.fromkeys(button.action for button in table if button.action)
]
RIBBON_ACTIONS = re.findall(r"ribbon import (\w+)", (SHIM / "EsgRibbon.bas").read_text())
SMALL_RUN = {
    "academy": {"ScenarioChoice": "First N", "FirstN": 3, "Years": 1, "TimeStep": "Annual"},
    "fsm": {"Iterations": 3, "Years": 1, "TimeStep": "Annual"},
}


class Checks:
    """For each action, what to type first and what the press must do."""

    def __init__(self, book, model, function):
        self.book, self.model, self.function = book, model, function
        self.folder = Path(book.Path)

    def press(self, chosen="", **cells):
        self.book.type_in(cells)
        return self.book.press(self.function, chosen)

    def stored_set(self, name="set", start=202512):
        scenarios = esg_xl.generate(start=start, years=1, scenarios=3)
        scenarios.write(self.folder / name)
        return scenarios

    def page(self, reply):
        (page,) = self.folder.rglob("*.html")
        assert page.name in reply
        return page.read_text("utf-8")

    def generate(self):
        reply = self.press(**SMALL_RUN[self.model], WriteTo="Files and sheets")
        stored = esg_xl.read(self.folder / "scenarios")
        assert stored.numbers.tolist() == [1, 2, 3]
        for name in stored.names:
            last_value = self.book.tab(name).values[4, 3]
            assert last_value == pytest.approx(stored[name][2, 1], abs=1e-5)
        assert self.book["LastRun"] == reply

    def get_starting_curve(self):
        self.press(StartDate=202412)
        assert self.book["StartingCurve"][-2:] == ((0.0486,), (0.0478,))

    def import_rates(self):
        (self.folder / "rates é.csv").write_text(text(treasury()))
        assert "2026-11" in self.press(self.folder / "rates é.csv")
        if self.model == "addin":
            assert "2026-11" in self.press(self.folder / "rates é.csv")
            return
        (row,) = [row for row in self.book["History"] if row[:2] == (2026, 11)]
        assert row[-10:] == NOVEMBER

    def refill_normals(self):
        assert self.press(ScenarioNumber=1) == "Done"
        first_normals = [normal for row in self.book["Normals"][:2] for normal in row]
        assert first_normals[:5] == pytest.approx(REFERENCE["first_normals"]["200"])
        self.press(ScenarioNumber=2)
        assert self.book["Normals"][0][0] != first_normals[0]

    def load_subsets(self):
        subset = esg_xl.generate(start=202512, years=1, subset=50)
        subset.write(self.folder / "set")
        (file,) = (self.folder / "set").glob("*Subsets*")
        assert file.name in self.press(file)
        assert [number for (number,) in self.book["Subset_50"]] == subset.numbers.tolist()

    def restore_defaults(self):
        name = next(name for name in self.book.names if name.startswith("p_"))
        default = self.book[name]
        self.press(**{name: 0.0123})
        assert self.book[name] == default

    def show_shocks(self):
        self.book["Shocks"] = [[None] * 4]
        assert self.press() == "Done"
        assert [row[0] for row in self.book["Shocks"]] == list(range(1, 361))

    def clear_shocks(self):
        self.book["Shocks"] = [[1, 2, 3, 4]]
        assert self.press() == "Done"
        assert {value for row in self.book["Shocks"] for value in row} == {None}

    def refresh_path(self):
        before = dict(self.book.tab("StochProcs").values)
        assert self.press(Seed=77) == "Done"
        assert self.book.tab("StochProcs").values != before

    def generate_runs(self):
        reply = self.press(**SMALL_RUN["academy"])
        base, up = (esg_xl.read(self.folder / "runs" / name) for name in ("base", "up100"))
        assert up["UST_20y"][0, 0] - base["UST_20y"][0, 0] == pytest.approx(0.01)
        assert "4 sets" in reply

    def check_folder(self):
        self.stored_set()
        self.press(FirstSet="set")
        assert str(self.folder / "set") in self.book["ResultsOf"]

    def save_report(self):
        self.stored_set()
        assert "2025-12" in self.page(self.press(FirstSet="set"))

    def compare_folders(self):
        self.stored_set()
        self.stored_set("earlier", 202509)
        self.press(FirstSet="set", SecondSet="earlier")
        assert str(self.folder / "earlier") in self.book["ResultsOf"]

    def explain_movement(self):
        self.stored_set()
        self.stored_set("earlier", 202509)
        assert "2025-09" in self.page(self.press(FirstSet="set", SecondSet="earlier"))

    def convert(self):
        original = self.stored_set()
        assert "converted" in self.press(ConvertSource="set")
        assert esg_xl.read(self.folder / "converted")["US"] == pytest.approx(
            original["US"], abs=1e-5
        )

    def save_exclusion_report(self):
        reserves = [[130], *[[100]] * 15]  # The ratio is (130 - 100) / 1,000.
        assert "3.00%" in self.page(self.press(ExclusionReserves=reserves, ExclusionBenefits=1000))

    def work_out_reserves(self):
        one_year_rate = self.stored_set()["UST_1y"][0, 0]
        headings = list(self.book["PastedAssets"][0][:3])
        self.press(ReservesSet="set", PastedAssets=[headings, *([n, 100, -n] for n in (1, 2, 3))])
        expected = [100 + n / (1 + 1.05 * one_year_rate) for n in (1, 2, 3)]
        assert [row[1] for row in self.book["ScenarioReserves"][:3]] == pytest.approx(expected)

    def save_tail_report(self):
        self.stored_set()
        results = [["Scenario", "Reserve"], [1, 100], [2, 4321], [3, 200]]
        assert "4,321" in self.page(self.press(ReservesSet="set", PastedResults=results))

    def self_test(self):
        assert "0.0.9" in self.press(EsgServer="0.0.9")  # The version of a stale function server.

    def new_workbook(self):
        assert self.press(self.folder / "New") == "Done"
        assert self.book["EsgOpen"] == str(self.folder / "New.xlsm")
        assert (self.folder / "New.xlsm").exists()


def check(excel, path, folder, function):
    folder.mkdir()
    book = excel.open(path, folder)
    protection = book.protection()
    excel.keep_clicking()
    getattr(Checks(book, path.stem, function), function.__name__)()
    assert book.protection() == protection
    assert (excel.StatusBar, "Range.Value=" in excel.server.refused) == (False, True)


@pytest.mark.parametrize(("model", "action"), BUTTON_ACTIONS)
def test_a_button(excel, built, tmp_path, model, action):
    check(excel, built(f"{model}.xlsm"), tmp_path / "Q4 réserves", getattr(buttons, action))


@pytest.mark.parametrize("action", RIBBON_ACTIONS)
def test_a_ribbon_action(excel, built, tmp_path, action):
    check(excel, built("addin.xlam"), tmp_path / "Q4 réserves", getattr(ribbon, action))


def test_no_action_is_left_out():
    for module, listed in ((buttons, [a for _, a in BUTTON_ACTIONS]), (ribbon, RIBBON_ACTIONS)):
        actions = [
            name
            for name, function in vars(module).items()
            if hasattr(function, "__wrapped__") and function.__module__ == module.__name__
        ]
        assert set(actions) == set(listed)
