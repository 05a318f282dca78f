import numpy as np
import openpyxl
import pandas as pd
import pytest

import esg_xl
from esg_xl.scenarios.attributes import SetAttributes
from tests.support import codes, make_set, refused

NUMBERS = (15, 25, 35, 45)


def four(numbers=NUMBERS, **info):
    """Each scenario's rate at year 1 is its number in basis points."""
    return make_set({"UST_20y": [[0.04, n / 1e4] for n in numbers]}, 12, numbers, **info)


def worst(results, scenarios):
    frame = esg_xl.cte(results, level=75, set=scenarios)
    [row] = frame.attrs["tail"]["value"]
    return row["scenario"], round(row["UST_20y"][12] * 1e4), " ".join(frame.attrs["warnings"])


def test_the_command(cli, tmp_path):
    path = tmp_path / "r.csv"
    path.write_text("Scenario,Net,Surplus\n" + "".join(f"{n},{n}00,({n})\n" for n in range(1, 11)))
    result = cli("cte", path, "--json")
    net = result.json["Net"]
    assert (net["cte"], net["var"]) == (900, 800)
    assert net["standard_error"] == pytest.approx((1.7e4 / 3) ** 0.5)
    assert "Surplus sounds like a gain" in result.err
    assert result.codes == ["small-tail", "sounds-like-a-gain"]
    result = cli("cte", path, "--column", "surplus", "--smaller-is-worse", "--level", "80%")
    assert "the 2 smallest of 10" in result.out
    assert "-9.50" in result.out
    result = cli("cte", path, "--level", 90, "--json")
    assert result.json["Net"]["standard_error"] is None
    assert "no-standard-error" in result.codes
    assert "Add --set" in cli("cte", path, "--set-step", "annual", code=2).err


def test_ratios_are_not_shown_to_the_cent(cli, tmp_path):
    (tmp_path / "r.csv").write_text("0.00123\n0.00125\n")
    assert " 0.00124 " in cli("cte", tmp_path / "r.csv", "--level", 0).out


@pytest.mark.parametrize(
    ("results", "warning"),
    [
        ({45: 1, 15: 2, 35: 9, 25: 3}, ""),
        ({4: 1, 1: 2, 3: 9, 2: 3}, "in order, so row 4 is scenario 45"),
        (
            {
                "Term scenario 45": 1,
                "Term scenario 15": 2,
                "Term scenario 35": 9,
                "Term scenario 25": 3,
            },
            "",
        ),
        ([2, 3, 9, 1], "taken in the set's order"),
        (
            {45: 1, 35: 9, 25: 3},
            "Only 3 of the set's 4 scenarios are in results. These are missing: 15.",
        ),
    ],
)
def test_rows_find_their_scenarios(results, warning):
    scenario, rate, warnings = worst(results, four())
    assert scenario == rate == 35
    assert warning in warnings
    assert ("set's" in warnings) == bool(warning)


def test_numbers_that_could_be_either_are_said_to_be_scenarios():
    scenario, rate, warnings = worst({1: 0, 2: 0, 3: 9, 4: 0}, four((3, 1, 2, 4)))
    assert scenario == rate == 3
    assert "taken as scenario numbers, not as a count" in warnings


def test_a_set_with_no_numbers_takes_the_results():
    bare = four((1, 2, 3, 4), attributes=SetAttributes(is_numbered=False))
    assert worst({15: 2, 25: 3, 35: 9, 45: 1}, bare)[:2] == (35, 3)
    with refused("rows-out-of-order", "results"):
        worst({25: 2, 15: 3, 35: 9, 45: 1}, bare)


@pytest.mark.parametrize(
    ("results", "code", "message"),
    [
        (
            {15: 1, 25: 2, 36: 3, 45: 4},
            "scenario-not-in-set",
            "position 2: the set has no scenario 36",
        ),
        ({1: 1, 2: 2, 3: 3}, "scenario-not-in-set", "the set has no scenario 1"),
        (
            [1, 2, 3],
            "wrong-number-of-rows",
            "has 3 rows and no scenario numbers, but the set has 4",
        ),
        (pd.Series([2, 3, 9, 1]).sort_values(), "rows-out-of-order", "rows were sorted"),
        ({"Case 45": 1, "Base": 2, "Case 25": 3, "Case 15": 4}, "unclear-scenario-labels", "A"),
    ],
)
def test_rows_that_do_not_match_are_refused(results, code, message):
    with refused(code, "results", match=message):
        worst(results, four())


@pytest.fixture(scope="module")
def full():
    return esg_xl.generate(start=202512, years=1, step="annual", series="UST_20y")


def test_a_subsets_rows_are_not_taken_for_the_first_of_the_whole(full):
    with refused("may-be-a-subset", "results"):
        esg_xl.cte(dict.fromkeys(range(1, 51), 1), set=full)


def test_each_subsets_cte_stands_beside_the_whole(full, tmp_path):
    results = pd.Series(np.random.default_rng(4).lognormal(size=10_000), full.numbers)
    shuffled = results.sample(frac=1, random_state=1)
    subsets = esg_xl.cte(shuffled, set=full).attrs["subsets"]["value"]
    assert list(subsets) == [1000, 500, 200, 50]
    for size, found in subsets.items():
        numbers = esg_xl.generate(start=202512, years=1, subset=size, series="UST_20y").numbers
        expected = results[numbers].nlargest(size * 3 // 10).mean()
        assert found["cte"] == pytest.approx(expected)
        assert found["difference"] == pytest.approx(expected - results.nlargest(3000).mean())

    lists = tmp_path / "lists.txt"
    lists.write_text("\n".join(map(str, [50, *range(101, 151)])))
    own = esg_xl.cte(shuffled, subsets_file=lists).attrs["subsets"]["value"]
    assert own[50]["cte"] == pytest.approx(results.loc[101:150].nlargest(15).mean())
    assert codes(esg_xl.cte(results).attrs["notes"]) == ["subsets-unknown"]


def test_the_subsets_of_bare_files_are_picked_on_their_rates():
    # Rates rise with the number, so significance falls, and scenario n has rank n.
    rates = np.repeat(np.linspace(0.01, 0.1, 10_000)[:, None], 2, axis=1)
    frame = esg_xl.cte(np.arange(1, 10_001), set=make_set({"UST_20y": rates}))
    assert frame.attrs["subsets"]["value"][50]["cte"] == np.arange(100, 10_000, 200)[-15:].mean()


def test_the_caveat_goes_by_the_set():
    def caveat(**flags):
        scenarios = esg_xl.generate(start=202512, years=1, **flags)
        return esg_xl.cte(np.ones(len(scenarios.numbers)), set=scenarios).attrs["caveat"]

    assert "This is a picked subset" in caveat(subset=50)
    assert "prescribed paths" in caveat(exclusion_test=True)
    assert caveat(scenarios=50) == "The standard error assumes independent scenarios."
    assert "If these are a picked subset" in esg_xl.cte(np.ones(50)).attrs["caveat"]


def test_the_pages_list_and_chart_the_tail(cli, tmp_path):
    cli("generate", "--start", 202512, "--years", 2, "--numbers", "11-50", "--out", tmp_path / "s")
    wealth = np.loadtxt(tmp_path / "s/US.csv", delimiter=",")[:, 24]
    results = tmp_path / "r.csv"
    pd.DataFrame({"scenario": range(11, 51), "=A1/<b>": -wealth}).to_csv(results, index=False)
    command = ("cte", results, "--set", tmp_path / "s")
    first = cli(*command, "--json", "--out", tmp_path / "t.xlsx").json["=A1/<b>"]["tail"][0]
    assert (first["scenario"], first["US"]["24"]) == (11 + wealth.argmin(), wealth.min())
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx")["The tail"]
    listed = [row[1] for row in sheet.values if isinstance(row[0], int)]
    assert listed == (11 + wealth.argsort()[:12]).tolist()
    assert not [cell for row in sheet for cell in row if cell.data_type == "f"]

    cli(*command, "--out", tmp_path / "t.html")
    page = (tmp_path / "t.html").read_text("utf-8")
    assert 'alt="US equity: the worst 10"' in page
    assert "<b>" not in page


def test_the_page_never_replaces_the_results(cli, tmp_path):
    results = tmp_path / "r.xlsx"
    pd.DataFrame({"reserve": [1, 2]}).to_excel(results)
    refusal = cli("cte", results, "--out", results, "--overwrite", code=2).error
    assert (refusal.code, refusal.field) == ("overwrites-input", "out")
    assert cli("cte", results, "--level", 0, "--json").json["reserve"]["cte"] == 1.5


@pytest.fixture
def quarters(tmp_path):
    """Results of 1 to 1,000 times 1,000, then 2,000 and 3,000. Their CTE 70 is 850.5 times that."""
    index = pd.RangeIndex(1, 1001, name="Scenario")
    pd.DataFrame({"base": index * 1000}, index).to_csv(tmp_path / "old.csv")
    pd.DataFrame({"Base": index * 2000, "Up": index * 3000}, index).to_csv(tmp_path / "new.csv")
    return tmp_path / "new.csv", tmp_path / "old.csv"


def test_several_levels_against_earlier_results(cli, quarters):
    new, old = quarters
    result = cli("cte", new, "--level", "70,98", "--against", old, "--json")
    assert result.codes == ["no-earlier-column"]
    base, up = result.json["70"].values()
    assert (base["cte"], base["against"], base["change"]) == (1_701_000, 850_500, 850_500)
    assert (up["difference"], up["against"]) == (850_500, None)
    assert result.json["98"]["Base"]["change"] == 990_500
    repeated = cli("cte", new, "--level", 70, "--level", "98%", "--against", old, "--json")
    assert repeated.json == result.json
    frame = esg_xl.cte(new, level=[70, 98], against=old)
    assert frame.loc[(98, "Base"), "change"] == 990_500
    assert len(frame.attrs["tail"][98]["Up"]) == 20
    assert (
        cli("cte", new, "--against", old, "--against-tab", "x", code=2).error.field == "against_tab"
    )


@pytest.mark.parametrize(
    ("earlier", "expected"),
    [
        ({3: 1, 2: 5, 1: 1}, []),
        ({1: 1, 2: 5, 4: 1}, ["scenarios-differ"]),
        ([1, 5], ["scenarios-differ"]),
        ([1, 5, 1], ["scenarios-not-compared"]),
    ],
)
def test_other_scenarios_in_the_earlier_results_are_pointed_out(earlier, expected):
    frame = esg_xl.cte({1: 7, 2: 1, 3: 1}, level=90, against=earlier)
    assert frame["change"].tolist() == [2]
    found = codes(frame.attrs["warnings"] + frame.attrs["notes"])
    assert [code for code in found if code.startswith("scenarios-")] == expected


def test_earlier_results_with_other_columns_are_refused():
    with refused("no-such-column", "against"):
        esg_xl.cte({"A": [1], "B": [2]}, against={"C": [1]})


@pytest.mark.parametrize("form", ["typed", "row", "column", "table", "workbook", "set"])
def test_any_subset_of_any_full_set(tmp_path, form):
    results = pd.Series(np.random.default_rng(5).lognormal(size=700), range(1, 701))
    members = list(range(45, 695, 5))
    path = tmp_path / ("list.xlsx" if form == "workbook" else "list.csv")
    table = pd.DataFrame({"Rank": range(len(members)), "Scenario": members})
    if form in ("row", "column"):
        path.write_text(("," if form == "row" else "\n").join(map(str, members)))
    elif form == "table":
        table.to_csv(path, index=False)
    elif form == "workbook":
        table.to_excel(path)
    elif form == "set":
        path = tmp_path / "subset"
        esg_xl.generate(start=202512, years=1, numbers=members, series="US").write(path)
    subset = {"numbers": members} if form == "typed" else {"subsets_file": path}
    [(size, found)] = esg_xl.cte(results, **subset).attrs["subsets"]["value"].items()
    worst = results[members].nlargest(39).to_numpy()
    assert (size, found["cte"]) == (130, pytest.approx(worst.mean()))
    at_98 = found["levels"]["98"]
    assert at_98["cte"] == pytest.approx((worst[0] + worst[1] + 0.6 * worst[2]) / 2.6)
    assert at_98["full_set"] == pytest.approx(results.nlargest(14).mean())


def test_a_scenario_is_not_taken_for_the_size_of_a_subset(tmp_path):
    path = tmp_path / "list.csv"
    results = pd.Series(1.0, range(1, 301))
    path.write_text("\n".join(map(str, ["Scenario", *range(50, 101)])))
    assert list(esg_xl.cte(results, subsets_file=path).attrs["subsets"]["value"]) == [51]
    path.write_text("\n".join(map(str, range(50, 90))))
    with refused("wrong-subset-size"):
        esg_xl.cte(results, subsets_file=path)


def test_results_that_are_all_but_equal_still_get_a_page(tmp_path):
    esg_xl.cte([950, 950 + 1e-13, 950], out=tmp_path / "t.xlsx")
    assert "Distribution" in openpyxl.load_workbook(tmp_path / "t.xlsx").sheetnames


def test_a_lower_subset_is_said_to_be_lower(cli, quarters):
    command = ("cte", quarters[1], "--numbers")
    assert (
        "subset of 500 is lower than the full set at CTE 70 and CTE 98"
        in cli(*command, "1-500").out
    )
    assert "No subset understates" in cli(*command, "501-1000").out
    for numbers in ("999-1001", "1-1000"):
        assert cli(*command, numbers, code=2).error.code == "needs-full-set"


def test_the_page_leads_with_the_answer(cli, quarters, tmp_path):
    new, old = quarters
    cli("cte", new, "--column", "Base", "--against", old, "--out", tmp_path / "t.html")
    page = (tmp_path / "t.html").read_text("utf-8")
    lead = "The CTE 70 of Base is 1,701,000. It rose by 850,500 (100.00%) from 850,500."
    parts = [lead, "Base in all 1,000 scenarios", "VM-20 section 5", "worst first"]
    assert sorted(parts, key=page.index) == parts
    assert "1,701,000.00" not in page
