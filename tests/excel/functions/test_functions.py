"""The worksheet functions, given values as COM delivers them."""

import importlib
import sys
from unittest.mock import MagicMock

import numpy as np
import pytest
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.excel import functions, server
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.build.wrappers import NAME_LISTS
from esg_xl.models.academy.generator import AcademyGenerator
from tests.releases.record import RELEASES
from tests.support import REFERENCE

NOT_AVAILABLE = -2146826246
CURVE = tuple((rate,) for rate in esg_xl.curve(202512).values())
PATH = REFERENCE["scenarios"]["10000"]


def cells_of(path, names):
    """As the VBA sends those names, with edits by keyword."""
    book, areas, sent = SavedBook(path), {}, {}
    for name in names:
        if area := book.locate(name):
            rows = tuple(
                tuple(float(v) if type(v) is int else v for v in row) for row in book.read(area)
            )
            areas[name], sent[name] = f"={area.reference}", rows if area.rows > 1 else rows[0][0]
    sent |= {"StartDate": 202512.0, "StartingCurve": CURVE, "p_Tau1": None}
    return lambda **edits: tuple((n, areas.get(n, ""), v) for n, v in (sent | edits).items())


@pytest.fixture(scope="module")
def cells(built):
    return cells_of(built("academy.xlsx"), [name.name for name in NAME_LISTS["InputNames"]])


@pytest.fixture
def call(cells):
    return lambda name, *arguments, **edits: server.evaluate(
        f"ESG_{name}", arguments, server.hold(cells(**edits))
    )


@pytest.fixture
def anywhere(tmp_path):
    """From a workbook with no inputs of ours, saved in tmp_path."""
    ticket = server.hold((("@folder", "", str(tmp_path)), ("@1904", "", False)))
    return lambda name, *arguments: server.evaluate(f"ESG_{name}", arguments, ticket)


@pytest.mark.parametrize("date", [46022.0, 202512.0, "12/31/2025", "Dec 2025", (202512.0,)])
def test_dates_as_people_type_them(call, date):
    assert call("MRP", date, "") == 0.04
    assert call("CURVE", date) == [list(np.ravel(CURVE))]


def test_the_reference_values(call):
    assert call("MRP", 200809.0, "Academy") == 0.055
    assert_allclose(call("SPOT", CURVE), np.c_[REFERENCE["spot_of_starting_curve"]], atol=1e-9)
    fitted = call("INTERPOLATE", PATH["UST_1y"][-1], PATH["UST_20y"][-1], ((0.25, 7.0),))
    assert_allclose(fitted, [[PATH["UST_3m"][-1], PATH["UST_7y"][-1]]], atol=1e-9)
    assert_allclose(call("DRAWS", 1.0, 1.0), [REFERENCE["first_normals"]["200"][:3]], atol=1e-9)
    assert_allclose(call("SCENARIO", 10_000.0, "aggr", 1.0, "annual"), [[1, PATH["AGGR"][3]]])
    long_rates = tuple(map(tuple, call("SCENARIO", 10_000.0, "UST_20y", "", "")))
    assert call("SIGNIFICANCE", long_rates) == pytest.approx(REFERENCE["significance"]["10000"])
    assert np.ravel(call("SUBSET", 50.0)).tolist() == REFERENCE["subset_50"]
    assert call("SUBSET", 50.0, ScenarioChoice="New York seven") == call("SUBSET", 50.0)
    assert call("TEST_SHOCKS", 2.0, 1.0) == [[1.282, -1.282, -1.282]]


def test_they_follow_the_workbooks_inputs(call):
    edits = {"ScenarioChoice": "Subset of 200", "Years": 5.0, "p_US_B": 0.5}
    s = esg_xl.generate(202512, years=5, subset=200, set={"US.B": 0.5})
    found = call("PERCENTILE", "US", 60.0, ((0.05,), (0.5,)), **edits)
    assert_allclose(found, np.c_[np.percentile(s["US"][:, 60], [5, 50])])
    exclusion = call("SCENARIO", 12.0, "UST_1y", "", "", ScenarioChoice="Scenario 12 alone")
    assert exclusion[0][-1] == pytest.approx(REFERENCE["exclusion"]["12"]["UST_1y"][-1])


@pytest.mark.parametrize(
    ("edits", "flags"),
    [
        ({"PickAt": 201403.0, "p_Rule2014": "Yes"}, {"pick_at": 201403, "set": {"Rule2014": True}}),
        ({"CurveShift": "100bp"}, {"shift": "100bp"}),
        ({"MrpOverride": "Yes", "p_Tau1": 0.06}, {"mrp": 0.06}),
    ],
)
def test_they_agree_with_a_subset_run_of_the_same_inputs(call, edits, flags):
    s = esg_xl.generate(202512, years=2, subset=50, **flags)
    edits = edits | {"Years": 2.0, "ScenarioChoice": "Subset of 50"}
    assert np.ravel(call("SUBSET", 50.0, **edits)).tolist() == s.numbers.tolist()
    assert call("SCENARIO", float(s.numbers[3]), "UST_1y", **edits) == [s["UST_1y"][3].tolist()]
    assert call("PERCENTILE", "US", 7.0, 1.0, **edits) == [[s["US"][:, 7].max()]]


def test_they_follow_the_set_that_the_run_is_like_even_when_it_is_replaced(call, cells, tmp_path):
    ticket = server.hold((*cells(LikeSet="base", Years=1.0), ("@folder", "", str(tmp_path))))
    for numbers in "5,9", "7,11,12":
        base = esg_xl.generate(202512, years=1, numbers=numbers)
        base.write(tmp_path / "base", overwrite=True)
        found = server.evaluate("ESG_PERCENTILE", ("US", 12.0, 0.0), ticket)
        assert found == [[base["US"][:, 12].min()]]


def test_start_takes_that_months_curve_but_the_workbooks_own_month_keeps_its_run(call):
    typed = {"StartingCurve": ((0.02,),) * 10, "Years": 1.0, "p_Beta1": 0.01}
    other = esg_xl.generate(200809, years=1, scenarios=1, set={"Beta1": 0.01})["UST_20y"]
    assert call("SCENARIO", 1.0, "UST_20y", "", "", 200809.0, **typed) == other.tolist()
    assert call("SCENARIO", 1.0, "UST_20y", "", "", "Dec 2025", **typed)[0][0] == 0.02


def test_any_other_workbook_has_the_defaults_and_must_give_the_start(anywhere, call):
    assert anywhere("MRP", 202512.0) == 0.04
    assert np.ravel(anywhere("SUBSET", 50.0, 202512.0)).tolist() == REFERENCE["subset_50"]
    path = anywhere("SCENARIO", 10_000.0, "AGGR", "", "", 46022.0)[0]
    assert (len(path), path[-1]) == (361, pytest.approx(PATH["AGGR"][-1]))
    assert anywhere("PERCENTILE", "UST_20y", 0.0, 0.5, 202512.0) == [[0.0479]]
    assert "start: is needed" in anywhere("SUBSET", 50.0, "")
    assert "start: is needed" in call("SUBSET", 50.0, "", EsgModel="fsm")
    assert "give 202512" in anywhere("SUBSET", 50.0, "2025-12-15")


def test_a_serial_means_what_it_does_in_its_workbook():
    ticket = server.hold((("@1904", "", True),))
    assert server.evaluate("ESG_CURVE", (46022.0 - 1462,), ticket) == [list(np.ravel(CURVE))]


def test_reading_a_stored_set_and_again_when_it_changes(anywhere, tmp_path):
    for start in 202512, 200809:
        s = esg_xl.generate(start, years=1, numbers="4,9")
        s.write(tmp_path / "Q4 réserves", overwrite=True)
        assert_allclose(anywhere("READ", "Q4 réserves", "ust_20y"), s["UST_20y"], atol=5e-6)
        whole_path = str(tmp_path / "Q4 réserves")
        assert_allclose(anywhere("READ", whole_path, "US", 9.0), s["US"][1:], atol=5e-6)
    assert "has no scenario 2" in anywhere("READ", "Q4 réserves", "US", 2.0)
    assert "Did you mean UST_2" in anywhere("READ", "Q4 réserves", "UST_21y")
    assert "nowhere" in anywhere("READ", "nowhere", "US")
    assert "x" * 400 in anywhere("READ", "x" * 400, "US")
    unsaved = server.hold((("@folder", "", ""),))
    assert "Save the workbook" in server.evaluate("ESG_READ", ("base", "US"), unsaved)


def test_a_bare_subsets_row_is_not_passed_off_as_that_scenario(anywhere, tmp_path):
    (tmp_path / "bare").mkdir()
    esg_xl.generate(202512, years=1, subset=50).write(tmp_path / "set")
    (tmp_path / "set/UST_20y.csv").rename(tmp_path / "bare/UST_20y.csv")
    assert len(anywhere("READ", "bare", "UST_20y")) == 50
    assert "may be a subset" in anywhere("READ", "bare", "UST_20y", 17.0)


def test_a_set_too_large_for_one_formula_is_read_by_number(anywhere, tmp_path, monkeypatch):
    monkeypatch.setattr("esg_xl.excel.functions.stored._MOST_CELLS", 25)
    s = esg_xl.generate(202512, years=1, scenarios=2)
    s.write(tmp_path / "set")
    assert "number: is needed" in anywhere("READ", "set", "US")
    assert_allclose(anywhere("READ", "set", "US", 2.0), s["US"][1:], atol=5e-6)


def test_the_cte_and_the_exclusion_ratio_by_hand(anywhere):
    tens = tuple((10.0 * n,) for n in (3, 9, 1, 10, 5, 2, 8, 4, 7, 6))
    assert anywhere("CTE", tens, "") == 90
    assert anywhere("CTE", tens, 0.75) == pytest.approx((100 + 90 + 80 / 2) / 2.5)
    assert anywhere("CTE_ERROR", tens, 70.0) == pytest.approx(((100 + 0.7 * 100) / 3) ** 0.5)
    reserves = ((*[100.0] * 8, "$1,000", *[100.0] * 6, 1040.0),)
    assert anywhere("EXCLUSION_RATIO", reserves, 2000.0) == 0.02


def test_a_workbook_saved_by_the_first_release_is_still_served():
    """Its VBA sends the cells themselves, knows no later name, and has no `start`."""
    saved = RELEASES / "0.1.0/academy.xlsx"
    names = [n.name for n in NAME_LISTS["InputNames"] if n.name not in ("EsgModel", "EsgVersion")]
    cells = cells_of(saved, names)
    assert server.evaluate("ESG_MRP", (202512.0, ""), cells()) == 0.04
    assert server.evaluate("ESG_SCENARIO", (1.0, "UST_20y", 1.0, ""), cells())[0][0] == 0.0479
    assert len(server.evaluate("ESG_SUBSET", (50.0,), cells())) == 50
    assert "not a number" in server.evaluate("ESG_SUBSET", (50.0,), cells(Years=True))


def test_every_function_that_is_written_is_offered():
    modules = (functions.rates, functions.scenarios, functions.stored, functions.reserves)
    written = {name for module in modules for name in vars(module) if name.startswith("ESG_")}
    assert written == functions.FUNCTIONS.keys()


def test_a_forgotten_ticket_is_asked_for_again():
    assert server.evaluate("ESG_MRP", (202512.0,), "from before a restart") == "ticket unknown"


def test_a_repeated_call_does_no_simulation_but_an_edit_does(call, monkeypatch):
    first = call("PERCENTILE", "UST_1y", 12.0, 0.5, Years=1.0)
    monkeypatch.setattr(AcademyGenerator, "chunk", lambda *_: 1 / 0)
    assert call("PERCENTILE", "UST_1y", 12.0, 0.5, Years=1.0) == first
    assert call("PERCENTILE", "US", 12.0, 0.9, Years=1.0, Suffix="unrelated") != first
    with pytest.raises(ZeroDivisionError):
        call("PERCENTILE", "UST_1y", 12.0, 0.5, Years=1.0, p_Beta1=0.01)


@pytest.mark.parametrize(
    ("arguments", "edits", "words"),
    [
        (("MRP", None, ""), {}, "val_date: is empty"),
        (("MRP", NOT_AVAILABLE, ""), {}, "#N/A"),
        (("MRP", 203001.0, ""), {}, "history lacks"),
        (("INTERPOLATE", 3.0, 0.05, 5.0), {}, "did you mean 3%"),
        (("INTERPOLATE", 0.03, 0.05, ((1.0, None),)), {}, "maturities: is empty"),
        (("SPOT", CURVE[:9]), {}, "Give ten"),
        (("SCENARIO", 10_001.0, "US", "", ""), {}, "1 to 10,000"),
        (("SCENARIO", 1.0, "US", "", ""), {"p_Psi": NOT_AVAILABLE}, "Parameters!C16"),
        (("DRAWS", True, ""), {}, "not a number"),
        (("PERCENTILE", "US", 120.0, 95.0), {}, "did you mean 95%"),
        (("MRP", 202512.0), {"EsgVersion": "99.0.0"}, "built with esg-xl 99.0.0"),
        (("MRP", ((202512.0, 202412.0),)), {}, "val_date: takes one value, but was given 2"),
        (("CTE", ((1.0,), (None,), (3.0,))), {}, "values, cell 2: is empty"),
        (("CTE", ((1.0, 5.0), (2.0, 6.0))), {}, "one row or one column"),
        (("CTE", ((1.0, NOT_AVAILABLE),)), {}, "#N/A"),
        (("CTE_ERROR", ((1.0, 2.0, 3.0),)), {}, "needs more than one"),
        (("EXCLUSION_RATIO", ((1.0,),) * 15, 5.0), {}, "but 15 are given"),
    ],
)
def test_bad_arguments_give_a_reason_and_no_number(call, arguments, edits, words):
    assert words in call(*arguments, **edits)


def test_through_xlwings_own_udf_code(cells, monkeypatch):
    """xlwings.udfs is for Windows; with its COM imports stubbed, its call path runs anywhere."""
    import xlwings

    from tests.excel.office.engine import Engine

    windows = MagicMock(is_range_instance=lambda _: False)
    for name in ("pythoncom", "pywintypes", "win32com", "win32com.client", "xlwings.com_server"):
        monkeypatch.setitem(sys.modules, name, MagicMock())
    monkeypatch.setattr(xlwings, "_xlwindows", windows, raising=False)
    monkeypatch.setattr(xlwings, "engines", {"excel": xlwings.Engine(impl=Engine)})
    udfs = importlib.import_module("xlwings.udfs")
    server.register(udfs.xlarg, udfs.xlret)

    def call(*arguments):
        return udfs.call_udf("esg_xl.excel.server", "evaluate", (*arguments, cells()))

    assert call("ESG_MRP", (46022.0, "")) == [[0.04]]
    assert call("ESG_CURVE", (46022.0,)) == [list(np.ravel(CURVE))]
    ((ticket,),) = udfs.call_udf("esg_xl.excel.server", "hold", (cells(),))
    assert server.evaluate("ESG_MRP", (46022.0,), ticket) == 0.04
    assert "#N/A" in call("ESG_MRP", (NOT_AVAILABLE, ""))[0][0]


def test_a_blend_is_a_fund_and_follows_its_cells(call, anywhere, tmp_path):
    def blends(weight):
        return (("Name", "US", "MONEY"), ("Mine", weight, 1 - weight))

    plain = esg_xl.generate(202512, scenarios=5, years=1)
    small = {"ScenarioChoice": "First N", "FirstN": 5.0, "Years": 1.0}
    for weight, shock in ((0.25, None), (0.75, None), (0.75, -0.2)):
        month_1 = (
            weight * (1 + (shock or 0)) * plain["US"][:, 1] + (1 - weight) * plain["MONEY"][:, 1]
        )
        edits = small | {"BlendsTable": blends(weight), "EquityShock": shock}
        assert call("SCENARIO", 2.0, "mine", **edits)[0][1] == pytest.approx(month_1[1])
        assert_allclose(call("PERCENTILE", "Mine", 1.0, 0.5, **edits), [[np.median(month_1)]])
    assert "Blends!D9: " in call("SCENARIO", 2.0, "Mine", BlendsTable=blends(1.5))
    stored = esg_xl.generate(scenarios=2, years=1, blends={"Mine": {"US": 0.5, "MONEY": 0.5}})
    stored.write(tmp_path / "set")
    assert_allclose(anywhere("READ", "set", "Mine"), stored["Mine"], atol=1e-5)
