"""The Convert tab, and the blends and equity shock of a generated run."""

import hashlib

import numpy as np
import pytest
from numpy.testing import assert_allclose

import esg_xl
from esg_xl.core.errors import Cancelled
from esg_xl.excel.actions import convert
from esg_xl.excel.actions.convert import read_conversion
from esg_xl.excel.actions.run import read_request
from esg_xl.excel.actions.runs import read_batch
from tests.made_up_goes import made_up_goes
from tests.support import codes, refused

GOES = made_up_goes(scenarios=10, years=3)
# 70% US and 30% INTGOV, under the tab's ready-made headings.
GROWTH = {"Blends!C9": [["Growth", 0.7, None, None, None, None, 0.3]]}
SMALL = {"ScenarioChoice": "First N", "FirstN": 3, "Years": 1}


def blended(first, second):
    growth = 0.7 * first[:, 1:] / first[:, :-1] + 0.3 * second[:, 1:] / second[:, :-1]
    return np.cumprod(growth, axis=1)


@pytest.fixture
def source(tmp_path):
    GOES.write(tmp_path / "GOES_123125.zip")
    return tmp_path / "GOES_123125.zip"


def test_a_goes_file_becomes_the_19_files_and_a_blend(in_memory, source, tmp_path):
    book = in_memory().type_in(GROWTH | {"ConvertSource": source.name, "ConvertYears": 2})
    said = book.press("convert")
    assert "10 scenarios" in said
    assert "Warning" not in said
    written = esg_xl.read(tmp_path / "converted")
    assert (len(written.names), written.months[-1]) == (20, 24)
    expected = blended(GOES.wealth("Large Cap"), GOES.wealth("Int Govt Bonds"))
    assert_allclose(written["Growth"][:, 1:], expected[:, :24], atol=1e-5)
    sha256 = hashlib.sha256(source.read_bytes()).hexdigest()
    assert book.grid("ConvertedFrom") == [[source.name], [sha256]]
    assert dict(book.grid("FundMapping"))["SMALL"] == "Small Cap"

    assert book.place("ConvertOverwrite") in book.press("convert")
    assert book.filled("ConvertedFrom") == book.filled("FundMapping") == []


def test_a_cancelled_conversion_writes_nothing(in_memory, source, tmp_path, monkeypatch):
    def cancel(_done, _total):
        raise Cancelled("Cancelled.")

    monkeypatch.setattr(convert, "with_status", lambda _book, _label, work: work(cancel))
    book = in_memory().type_in({"ConvertSource": source.name})
    assert book.press("convert") == book["LastConversion"]
    assert "You cancelled" in book["LastConversion"]
    assert not (tmp_path / "converted").exists()


def test_a_blends_sheet_is_emptied_once_the_blend_is_gone(opened):
    book = opened()
    book["Blends!C9"] = [["Growth", 0.7, 0.3]]
    for name, value in (SMALL | {"WriteTo": "Sheets", "TimeStep": "Annual"}).items():
        book[name] = value
    assert "Each of the 20 series" in book.press("Scenario Generator", "Generate Scenarios")
    assert book["Growth!C2"] == pytest.approx(0.7 * book["US!C2"] + 0.3 * book["INT!C2"], abs=0.01)
    book["GenerateBlends"] = "No"
    assert "Each of the 19 series" in book.press("Scenario Generator", "Generate Scenarios")
    assert book["Growth!C2"] == ""


def test_subsets_and_lists(new_book, source, tmp_path):
    def converted_with(typed, out):
        book = new_book.having({"ConvertSource": str(source)} | typed)
        return read_conversion(book, tmp_path / out).run(None)

    values = {"Convert!J8": [[number, -number] for number in range(1, 11)]}
    by_values = {"ConvertScenarios": "A subset by my own values", "ConvertSubsetSize": 2}
    # From high to low the scenarios run 1 to 10, and the middles of two strata are 3 and 8.
    assert list(converted_with(by_values | values, "a").written.manifest.info.numbers) == [3, 8]
    by_equity = by_values | {"ConvertScenarios": "A subset by equity wealth"}
    assert len(converted_with(by_equity, "b").written.manifest.info.numbers) == 2
    listed = {"ConvertScenarios": "The scenarios listed below", "ConvertNumbers": "2,5-6"}
    converted = converted_with(listed | values | {"ConvertSubsetSize": 2}, "c")
    assert list(converted.written.manifest.info.numbers) == [2, 5, 6]
    assert codes(converted.all_notices()).count("unused-input") == 2


@pytest.mark.parametrize(
    ("typed", "code", "place"),
    [
        ({"ConvertSource": None}, "empty", "Convert!C4 "),
        ({"ConvertSource": "lost.zip"}, "no-such-file", "Convert!C4 "),
        ({"ConvertYears": 30}, "month-not-in-set", "Convert!C9 "),
        ({"ConvertScenarios": "A subset by interest rates"}, "out-of-range", "Convert!C13 "),
        ({"ConvertScenarios": "The scenarios listed below"}, "empty", "Convert!C14 "),
        ({"ConvertScenarios": "A subset by my own values"}, "no-rows", "Convert!J8"),
        ({"ConvertToSeparate": "No"}, "empty", "Convert!C19 "),
        ({"Blends!C9": [["Mine", 0.7]]}, "weights-not-100", "Blends!C9"),
        ({"Blends!C9": "Mine"}, "weights-not-100", "Blends!C9"),
        ({"Blends!C9": "Mine", "Blends!M8": [["Gold"], [1]]}, "unknown-fund", "Blends!M8"),
    ],
)
def test_a_mistake_is_named_by_its_cell(new_book, source, tmp_path, typed, code, place):
    book = new_book.having({"ConvertSource": str(source)} | typed)
    with refused(code, match=f"^{place}"):
        read_conversion(book, tmp_path / "out").run(None)
    assert not (tmp_path / "out").exists()


def test_generate_and_the_runs_use_the_blends_and_the_shock(new_book, tmp_path):
    plain = esg_xl.generate(scenarios=3, years=1)
    shocked = plain["US"] * np.r_[1, [0.8] * 12]
    typed = SMALL | GROWTH | {"EquityShock": -0.2, "Runs!D9": None, "Runs!L11": -0.3}
    run = read_request(new_book.having(typed)).source.load()
    assert_allclose(run["Growth"][:, 1:], blended(shocked, plain["INTGOV"]))
    runs = {run.name: run.source for run in read_batch(new_book.having(typed), tmp_path).runs}
    assert [source.settings.equity_shock for source in runs.values()] == [-0.2, -0.2, -0.3, -0.2]
    assert all(source.info.names[-1] == "Growth" for source in runs.values())
    without = read_request(new_book.having(typed | {"GenerateBlends": "No"})).source
    assert "Growth" not in without.info.names
    with refused("percent-sign-missing", match="^Scenario Generator!C38 "):
        read_request(new_book.having({"EquityShock": -20}))


def test_a_base_set_lends_neither_its_blends_nor_its_shock(new_book, tmp_path):
    blends = {"Theirs": {"US": 0.5, "MONEY": 0.5}}
    esg_xl.generate(scenarios=3, years=1, blends=blends, equity_shock=-0.2).write(tmp_path / "base")
    source = read_request(new_book.having({"LikeSet": str(tmp_path / "base")})).source
    assert (len(source.info.names), source.settings.equity_shock) == (19, 0)


def test_a_subset_row_takes_the_numbers_of_the_first_tabs_base_set(new_book, tmp_path):
    earlier = esg_xl.generate(201412, years=1, subset=50)
    earlier.write(tmp_path / "earlier")
    typed = GROWTH | {"Years": 1, "LikeSet": str(tmp_path / "earlier"), "Runs!D9": 50}
    base = read_batch(new_book.having(typed), tmp_path / "runs").runs[0].source.info
    assert list(base.numbers) == earlier.numbers.tolist()
    assert base.names[-1] == "Growth"
    other = read_batch(new_book.having(typed | {"Runs!D9": 200}), tmp_path / "runs").runs[0]
    assert any("picks a subset of its own" in text for text in other.source.info.warnings)


def test_a_run_that_lacks_the_tabs_blends_is_warned_of(new_book, tmp_path):
    esg_xl.generate(years=1, scenarios=3).write(tmp_path / "earlier")
    typed = {"Runs!D9": None, "Runs!E9": str(tmp_path / "earlier")}
    for blends, count in (({}, 0), (GROWTH, 1)):
        base = read_batch(new_book.having(typed | blends), tmp_path / "runs").runs[0]
        assert codes(base.source.info.warnings).count("unused-input") == count


def test_the_list_may_be_the_folder_of_an_earlier_subset(new_book, source, tmp_path):
    esg_xl.convert(source, out=tmp_path / "earlier", numbers="5,2")
    typed = {
        "ConvertSource": str(source),
        "ConvertScenarios": "The scenarios listed below",
        "ConvertNumbers": str(tmp_path / "earlier"),
    }
    converted = read_conversion(new_book.having(typed), tmp_path / "out").run(None)
    assert list(converted.written.manifest.info.numbers) == [5, 2]
    with refused("no-manifest", match="^Convert!C14 "):
        read_conversion(new_book.having(typed | {"ConvertNumbers": "lost"}), tmp_path).run(None)
    with refused("conflicting-inputs"):
        esg_xl.convert(source, out=tmp_path / "both", numbers=1, numbers_from=tmp_path / "earlier")
