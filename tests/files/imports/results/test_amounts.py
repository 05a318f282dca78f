import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from esg_xl.files.imports.results.amounts import results_in
from esg_xl.files.imports.results.opening import open_table
from esg_xl.files.tables.reading import text_table
from tests.support import codes, refused

VALUES = [1234.5, -20, 3000]


def read(text, *columns):
    return results_in(text_table(text, "r.csv"), columns)


def columns(found):
    return {name: values.tolist() for name, values in found.columns.items()}


@pytest.mark.parametrize(
    ("text", "name", "numbers"),
    [
        ("1234.5\n-20\n3000", "value", None),
        ("Reserve\n1234.5\n-20\n3000\n\n\n", "Reserve", None),
        ("Reserve\n\n1234.5\n\n-20\n\n3000\n\n", "Reserve", None),
        ("Q4\nReserve\n1234.5\n-20\n3000\n", "Reserve", None),
        ("Term block\n\nCost\n1234.5\n-20\n3000\n", "Cost", None),
        ('Scenario,Res\n7,"$1,234.50"\n\n2,(20)\n9," $3,000 "\n', "Res", (7, 2, 9)),
        ("Res,Scen No.\n1234.5,7\n-20,2\n3000,9\n", "Res", (7, 2, 9)),
        ("Run,17\nScenario,Base\n\nTrial,Res\n7,1234.5\n2,-20\n9,3000\n", "Res", (7, 2, 9)),
        (",,\n,Scenario,Res\n,7,1234.5\n,2,-20\n,9,3000\n", "Res", (7, 2, 9)),
        ("Name,Res\nScenario 7,1234.5\nScen_002,-20\nS9,3000\n", "Res", (7, 2, 9)),
        ("Run,Scenario,Res\n5,7,1234.5\n5,2,-20\n5,9,3000\n", "Res", (7, 2, 9)),
        ("Scenario;Res\n7;1.234,50\n2;-20\n9;3.000\n", "Res", (7, 2, 9)),
        ("Scenario\tRes\n7\t1,234.50\n2\t-20\n9\t3,000\n", "Res", (7, 2, 9)),
        ("# scenario,Res\n7.0e+00,1.2345e+03\n2.0e+00,-20\n9.0e+00,3e3\n", "Res", (7, 2, 9)),
        ("Scenario,2025\n7,1234.5\n2,-20\n9,3000\n", "2025", (7, 2, 9)),
        ("ID,Res\n3,1234.5\n1,-20\n2,3000\n", "Res", (3, 1, 2)),
        ("1,1234.5\n2,-20\n3,3000\n", "value", (1, 2, 3)),
        ("Year-end run\n1,1234.5\n2,-20\n3,3000\n", "value", (1, 2, 3)),
        (",Res\n0,1234.5\n1,-20\n2,3000\n", "Res", None),
        (",0\n0,1234.5\n1,-20\n2,3000\n", "0", None),
        (",scenario,Res\n0,7,1234.5\n1,2,-20\n2,9,3000\n", "Res", (7, 2, 9)),
    ],
)
def test_one_plain_reading(text, name, numbers):
    found = read(text)
    assert (columns(found), found.numbers, found.notices) == ({name: VALUES}, numbers, [])


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        ("Scenario,Res\n1,5\n2,\n3,7\n", "empty", "row 3, column B: is empty"),
        ("Scenario,Res\n1,\n2,6\n3,7\n", "empty", "row 2, column B: is empty"),
        (
            "Scenario,Res\n1,oops\n2,6\n3,7\n",
            "not-an-amount",
            "row 2, column B: 'oops' is not an amount",
        ),
        ("Scenario,A,B\n1,5,6\n2,6\n3,7,8\n", "empty", "row 3, column C: is empty"),
        ("Res\n5\n\n7\n", "empty", "row 3: is empty"),
        ("Res\n\n6\n7\n", "empty", "row 2: is empty"),
        ("Res\n#N/A\n6\n7\n", "not-an-amount", "row 2, column A: '#N/A' is not an amount"),
        ("#DIV/0!\n6\n7\n", "not-an-amount", "row 1, column A: '#DIV/0!' is not"),
        ("about 34.37\n6\n7\n", "not-an-amount", "row 1, column A: 'about 34.37' is not"),
        ("Res\nno value\n6\n7\n", "not-an-amount", "row 2, column A: 'no value' is not"),
        ("Reserve\nbad value\n6\n7\n", "unclear-heading", "row 2: 'bad value' is not"),
        ("Reserve at year end\noops\n6\n7\n", "unclear-heading", "row 2: 'oops' is not"),
        (
            "\uff13\uff0e\uff13\uff17\n6\n7\n",
            "not-an-amount",
            "row 1, column A: .* is not an amount",
        ),
        ("12O4\n6\n7\n", "not-an-amount", "row 1, column A: '12O4' is not"),
        ("Res\noops\n6\n7\n", "unclear-heading", "row 2: 'oops' is not an amount"),
        ("A,B\nn/a,n/a\n6.5,7\n7.5,8\n", "not-an-amount", "row 2, column A: 'n/a' is not"),
        ("Res\n5\n6%\n7\n", "not-an-amount", "row 3, column A: '6%' is not"),
        ('Res\n5\n"12,34"\n7\n', "not-an-amount", "row 3, column A: '12,34' is not"),
        (
            "Scenario,Res\n1,5\n2,6\n1,7\n",
            "repeated-scenario",
            "row 4: scenario 1 is repeated from row 2",
        ),
        (
            "1,5.5\n2,6.5\n2,7.5\n4,1\n",
            "repeated-scenario",
            "row 3: scenario 2 is repeated from row 2",
        ),
        (
            "Scenario,Res\n1,5\n2.5,6\n",
            "not-a-scenario-number",
            "row 3: '2.5' is not a scenario number",
        ),
        ("Scenario,Res\n0,5\n1,6\n", "not-a-scenario-number", "row 2: is scenario 0"),
        (
            "Scenario,Res\n1,5\n2,6\nScenario,Res\n3,7\n",
            "not-a-scenario-number",
            "row 4: 'Scenario' is not a scenario",
        ),
        ("Scenario,Res\n1,5\n2,6\n,11\n", "not-a-scenario-number", "row 4: has no scenario number"),
        (
            "Scenario,Res\n1,5\n2,6\nGrand Total,11\n",
            "summary-row",
            "row 4: 'Grand Total' is a summary",
        ),
        ("Block,Res\nTerm,5\nTerm,6\nCTE 70,6\n", "summary-row", "row 4: 'CTE 70' is a summary"),
        ("Res\n100.10\n200.20\n300\n400\n500\n1500.31\n", "summary-row", "row 7: is the total"),
        (
            "Scenario,Res\n1,999\n2,1,234.50\n",
            "value-without-heading",
            "row 3, column C: '234.50' stands under no heading",
        ),
        (
            "Res\n1,234.50\n5,100.00\n",
            "value-without-heading",
            "row 2, column B: '234.50' stands under no heading",
        ),
        ("2,234.50\n5,100.00\n", "no-heading", "could be scenario numbers or amounts"),
        ("9,5.5\n2,6.5\n", "no-heading", "could be scenario numbers or amounts"),
        (
            "Scenario;Res\n1;1.234\n2;5\n",
            "unclear-decimal-mark",
            "row 2, column B: the mark in '1.234' could",
        ),
        ("Scenario,Res,Res\n1,5,6\n", "repeated-column", "two columns headed Res"),
        (
            "Scenario,Scen ID,Res\n1,5,6\n2,15,7\n",
            "repeated-column",
            "two columns of scenario numbers",
        ),
        ("5,6,7,8\n", "scenarios-across", "across a row"),
        ("Scenario\n1\n2\n", "no-amounts", "no column of amounts"),
        ("Scenario,Res\n", "no-amounts", "holds no amounts"),
        (
            "1,5\n2,6\nScenario,Res\n3,7\n4,8\n",
            "several-tables",
            "row 1: has amounts above the heading",
        ),
        ("Scenario,Trial,Trial,Res\n1,1,1,5\n2,2,2,\n", "empty", "row 3, column D"),
        ("Trial,Trial,Res\n1,2,5\n2,1,6\n", "repeated-column", "Trial and Trial"),
        (
            "Name,Res\nSERT Scenario 1,5\nSERT Scenario 2,6\nWorst,6\n",
            "not-a-scenario-number",
            "row 4",
        ),
        (
            "N,Res\nSERT Scenario 2,5\nSERT Scenario 1,6\nSERT Scenario 2,6\n",
            "repeated-scenario",
            "row 4",
        ),
        ("Block,Res\nTotal Life,5\nTotal Life,6\nMean,5.5\n", "summary-row", "row 4"),
        ("Scenario,Name,Res\n1,a,5\n2,b,6\n3,Total,11\n", "summary-row", "row 4"),
    ],
)
def test_refused_by_row(text, code, message):
    with refused(code, match=message):
        read(text)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Scenario,Block,Res\n1,Term,5\n2,Term,6\n", "left out: Block"),
        ("Scenario,Weight,Res\n1,0.9,5\n2,0.1,6\n", "Weight is not used"),
        ("Scenario,Block,Res\n1,Total Life,5\n2,Total Life,6\n", "left out: Block"),
        ("\n5\n6\n", "row 1 is empty"),
        ("15,5\n25,6\n", "Column A of r.csv is read as scenario numbers"),
        ("Res\n100\n200\n400\n500\n550\n350\n", "row 7 equals the mean"),
        ("Scenario\tRes\n1\t5,5\n2\t6\n", "read as the decimal mark"),
        ("Res\n" + "10.25\n" * 30 + "1", "cut off"),
    ],
)
def test_a_guess_is_said(text, warning):
    found = read(text)
    assert len(found.columns) == 1
    assert warning in " ".join(found.notices)


def test_only_the_named_columns_are_checked():
    text = "Scenario,Gross,Net,Other\n1,5,4,x\n2,6,3,2\n"
    assert columns(read(text, "net", "Gross")) == {"Net": [4, 3], "Gross": [5, 6]}
    with refused("no-such-column", match=r"Did you mean Gross\? Its columns are Gross, Net, Other"):
        read(text, "Gros")


def test_a_column_that_may_be_the_scenarios_is_named():
    found = read("Seq,Res\n2,5\n1,6\n", "Res")
    assert found.numbers is None
    assert "Seq counts from 1, but it is not read as scenario numbers" in found.notices[0]


def test_a_sorted_frames_index_is_no_scenario_number():
    found = read(pd.DataFrame({"Res": VALUES}).sort_values("Res").to_csv())
    assert (found.numbers, found.labels.reordered) == (None, True)


def test_a_workbook_and_its_tabs(tmp_path):
    book, path = openpyxl.Workbook(), tmp_path / "r.xlsx"
    book.active["A1"] = "Notes only"
    sheet = book.create_sheet("Base")
    for row in (["In thousands"], [], ["Scenario", "Res"], [2, "1,234.50"], [1, -20], [3, 3000]):
        sheet.append(row)
    book.save(path)
    found = results_in(open_table(path))
    assert (columns(found), found.numbers, found.scale) == ({"Res": VALUES}, (2, 1, 3), "thousands")

    book.copy_worksheet(sheet)["B5"] = "=1+1"
    book.save(path)
    with refused("several-tables", match="several tabs: Base, Base Copy"):
        open_table(path)
    assert columns(results_in(open_table(path, "base"))) == {"Res": VALUES}
    with refused(
        "formula-not-calculated", match="row 5, column B: is a formula with no saved value"
    ):
        results_in(open_table(path, "Base Copy"))


@given(
    st.lists(st.integers(-(10**11), 10**11), min_size=1, max_size=12),
    st.sampled_from(["{:.2f}", '"{:,.2f}"', '"${:,.2f}"']),
    st.booleans(),
)
def test_every_amount_comes_back_under_its_scenario(cents, style, brackets):
    def typed(amount):
        text = style.format(abs(amount) / 100).strip('"')
        return f'"({text})"' if amount < 0 and brackets else f'"{"-" * (amount < 0)}{text}"'

    numbers = tuple(range(500, 500 - 7 * len(cents), -7))
    lines = [f"{number},{typed(amount)}" for number, amount in zip(numbers, cents, strict=True)]
    found = read("\n".join(["Scenario,Res", *lines]))
    assert (found.numbers, columns(found)) == (numbers, {"Res": [c / 100 for c in cents]})


def test_a_first_value_that_could_be_a_year_is_pointed_out():
    assert "2025 could be a heading" in read("2025\n1234.5\n-20\n3000\n").notices[0]
    assert not read("Reserve\n2025\n1234.5\n-20\n").notices


def test_scenarios_across_as_pandas_turns_them():
    found = read(pd.DataFrame({"Scenario": [1, 2, 3], "Reserve": VALUES}).T.to_csv(header=False))
    assert (found.numbers, columns(found)) == ((1, 2, 3), {"Reserve": list(VALUES)})


@pytest.mark.parametrize("label", ["95th percentile", "Std dev", "P95", "SD", "95%", "Mean"])
def test_a_summary_row_is_not_counted(label):
    with refused("summary-row", "row 5"):
        read(f"Name,Reserve\na,100\nb,104\nc,111\n{label},314.50\n")


@pytest.mark.parametrize(
    "text",
    [
        "Name,Res\nDown 1%,1234.5\nMean reversion up,-20\nMax lapse,3000\n",
        "Name,Res\nDown 100,1234.5\nBase,-20\nUp 100,3000\n",
        "Scenario,Note,Res\n1,,1234.5\n2,Average,-20\n3,,3000\n",
        "Return,Res\n5%,1234.5\n-1%,-20\n2.5%,3000\n",
        "Name,Res\nRun 5,1234.5\nRun 5,-20\nRun 5,3000\n",
        "Name,Res\nTerm scenario 1,1234.5\nBaseline,-20\nTerm scenario 3,3000\n",
        "Finished,Res\n1/5/2026 10:07 AM,1234.5\n1/5/2026 10:03 AM,-20\n1/5/2026 10:09 AM,3000\n",
        "Run time,Res\n7 s,1234.5\n3 s,-20\n9 s,3000\n",
        "Name,Res\nCase 0,1234.5\nCase 1,-20\nCase 2,3000\n",
    ],
)
def test_names_that_say_nothing_against_the_row_order_are_passed_over(text):
    found = read(text, "Res")
    assert columns(found) == {"Res": VALUES}
    assert found.numbers in (None, (1, 2, 3))
    assert not found.is_out_of_order


@pytest.mark.parametrize(
    "text",
    [
        "Scenario,Reserve,Note\n1,1,980.00\n2,2,110.00\n",
        "Scenario,Reserve,Ceded\n1,1,980.00\n2,3,020.00\n",
        "Scenario,Reserve,Ceded\n1,1,980.00\n2,950.00\n",
        "Scenario,Reserve,Region\n1,1,980.00,East\n2,2,110.00,West\n",
        "Scenario,Reserve,Comment\n1,$1,980\n2,(2,110)\n",
    ],
)
def test_amounts_split_at_a_thousands_comma_are_refused(text):
    with refused("split-at-thousands", "row 2, column B", match="1,980"):
        read(text, "Reserve")


@pytest.mark.parametrize(
    ("text", "notices"),
    [
        ("Scenario,Reserve,Ceded\n1,1,980.00\n2,2,110.00\n", ["split-at-thousands"]),
        ("Scenario,Reserve,Ceded\n1,1,980\n2,2,110\n", []),
        ("Scenario,Reserve,Plan code\n1,1,001\n2,2,002\n", []),
        ('Scenario,Reserve,Ceded\n1,1,980.00\n2,2,"1,110.00"\n', []),
    ],
)
def test_two_small_amounts_are_still_read(text, notices):
    found = read(text, "Reserve")
    assert (columns(found), codes(found.notices)) == ({"Reserve": [1, 2]}, notices)


def test_headings_that_differ_only_in_case_must_be_named_exactly():
    text = "Scenario,Net,NET\n1,5,4\n"
    assert columns(read(text, "NET")) == {"NET": [4]}
    with refused("repeated-column"):
        read(text, "net")
