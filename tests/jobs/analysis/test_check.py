from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import esg_xl
from esg_xl.analysis.criteria import Criterion, Outcome
from esg_xl.analysis.survey import Survey
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.analysis.check import Check, Judgement, check_survey
from esg_xl.jobs.models import generator_for
from tests.support import codes, make_set, refused

SERIES = ["UST_1y", "UST_20y", "US"]


def failing(**flags):
    frame = esg_xl.check(esg_xl.generate(202512, series=SERIES, **flags))
    assert frame.attrs["ok"] == (frame.result != "fail").all()
    return {(r.series, r.year, r.percentile) for r in frame.itertuples() if r.result == "fail"}


@pytest.mark.parametrize("flags", [{}, {"rng": "philox", "seed": 1}, {"rates": "spot"}])
def test_full_sets_pass(flags):
    assert not failing(**flags)


def test_too_little_volatility_fails_both_tails():
    failed = failing(set={"Tau3": 0.01, "InitialVol": 0.01, "Sigma2": 0.01, "US.Tau": 0.06})
    assert failed >= {(name, 30, p) for name in ("UST_1y", "UST_20y", "spread") for p in (5, 95)}
    assert failed >= {("US", 1, 5), ("US", 1, 95)}


@pytest.mark.parametrize(("mrp", "tail"), [("7%", 5), ("2%", 95)])
def test_a_shifted_mean_fails_one_tail(mrp, tail):
    failed = failing(mrp=mrp)
    assert failed >= {("UST_20y", 30, tail), ("UST_1y", 30, tail)}
    assert {percentile for name, _, percentile in failed if name != "spread"} == {tail}


def test_the_bounds():
    rates = np.linspace(0.02, 0.12, 101)[:, None] * np.ones(31)  # p5 2.5%, p95 11.5%
    s = make_set({"UST_20y": rates, "UST_1y": rates / 2}, step=12)
    bounds = esg_xl.check(s, against=s).set_index(["series", "year"]).bound.sort_index()
    assert bounds["UST_20y", 1].tolist() == pytest.approx([0.035, 0.115 - 0.023])
    assert bounds["UST_20y", 5].tolist() == pytest.approx([0.03, 0.115 - 0.0115])
    assert bounds["spread", 30].tolist() == pytest.approx([0.0175, 0.0525])


@pytest.mark.parametrize(("shift", "result"), [(0, "pass"), (0.003, "within"), (0.02, "fail")])
def test_an_equity_miss_is_weighed_against_its_standard_error(shift, result):
    wealth = np.linspace(0, 1, 10_001) + 0.79 + shift  # The 5% point's error is 0.0022.
    frame = esg_xl.check(make_set({"US": np.column_stack([wealth, wealth])}, step=12))
    row = frame.query("series == 'US' and year == 1 and percentile == 5").iloc[0]
    assert row.standard_error == pytest.approx(np.sqrt(0.05 * 0.95 / 10_001))
    assert result in row.result


def test_exit_codes_a_short_set_and_bare_files(cli, tmp_path):
    run = ("generate", "--start", 202512, "--years", 10, "--step", "annual", "--series")
    cli(*run, ",".join(SERIES), "--out", tmp_path / "good")
    (tmp_path / "good/manifest.json").unlink()
    result = cli("check", tmp_path / "good", "--set-step", "annual", "--json").json
    assert "4.00%" in result["reference"]
    assert {c["year"] for c in result["criteria"] if c["result"] == "not tested"} == {20, 30}
    cli(*run, "UST_1y,UST_20y", "--mrp", "9%", "--out", tmp_path / "high")
    assert "  fail\n" in cli("check", tmp_path / "high", code=1).out
    cli("check", tmp_path / "high", "--against", tmp_path / "high")
    cli(*run, "MONEY", "--out", tmp_path / "money")
    assert cli("check", tmp_path / "money", code=2).error.code == "nothing-to-check"


def counts(scenarios, **flags):
    frame = esg_xl.check(scenarios, **flags)
    found = frame.attrs["counts"]
    assert sum(found.values()) == len(frame) == 40
    assert found["passed"] == (frame.result == "pass").sum()
    return {kind: count for kind, count in found.items() if count}


def rates(**flags):
    return esg_xl.generate(202512, **{"years": 5, "step": "annual", "series": SERIES[:2]} | flags)


def test_the_default_set_passes_no_rate_criterion(cli, tmp_path):
    s = esg_xl.generate(202512, step="annual", series=SERIES)
    assert counts(s) == {"passed": 22, "against_itself": 18}
    s.write(tmp_path)
    headline = "22 passed, 0 failed, 18 cannot fail"
    assert headline in cli("check", tmp_path).out.splitlines()[-1]
    result = cli("check", tmp_path, "--json").json
    assert headline in result["verdict"]
    assert result["ok"]
    assert result["counts"]["against_itself"] == 18


ITSELF = {"against_itself": 8, "not_tested": 32}


@pytest.mark.parametrize(
    "flags",
    [
        {"set": {"US.A": 0.06}},
        {"set": {"Maxr1": 0.19}},
        {"mrp": "4%"},
        {"rates": "spot"},
        {"scenarios": 9_999},
        {"shift": "50bp"},
    ],
)
def test_the_same_paths_by_other_inputs_are_still_the_reference(flags):
    assert counts(rates(**flags)) == ITSELF


@pytest.mark.parametrize("digits", [3, 5])
def test_rounded_bare_and_shuffled_files_are_still_the_reference(tmp_path, digits):
    rates().write(tmp_path, digits=digits)
    assert counts(tmp_path) == ITSELF
    (tmp_path / "manifest.json").unlink()
    assert counts(esg_xl.read(tmp_path, step="annual"), start=202512) == ITSELF
    for path in tmp_path.glob("UST*.csv"):
        path.write_text("\n".join(path.read_text().splitlines()[::-1]))
    assert counts(esg_xl.read(tmp_path, step="annual"), start=202512) == ITSELF


@pytest.mark.parametrize("flags", [{"rng": "philox"}, {"mrp": "4.25%"}, {"subset": 1000}])
def test_other_paths_can_fail_and_so_can_pass_except_against_themselves(flags):
    s = rates(**flags)
    assert counts(s) == {"passed": 8, "not_tested": 32}
    assert counts(s, against=s) == ITSELF


@pytest.mark.parametrize("size", [50, 200, 500])
def test_a_subset_of_the_default_set_is_too_small_to_judge(cli, tmp_path, size):
    esg_xl.generate(202512, subset=size, step="annual", series=SERIES).write(tmp_path)
    result = cli("check", tmp_path, "--json")
    assert result.codes[:2] == ["subset-of-reference", "too-small-to-judge"]
    assert result.json["warnings"] == []
    assert {row["result"] for row in result.json["criteria"]} == {"too small to judge"}
    misses = sum(row["margin"] < 0 for row in result.json["criteria"])
    assert result.json["verdict"] == (
        "Of 40 criteria: 40 not judged because the set is too small "
        f"({misses} of them missed the bound, which may be chance)."
    )


def test_a_small_set_passes_nothing_but_fails_a_gross_miss(cli, tmp_path):
    narrow = rates(scenarios=200, series=SERIES, set={"US.Tau": 0.03})
    assert counts(narrow)["failed"] >= 6
    assert "passed" not in counts(narrow)
    narrow.write(tmp_path)
    result = cli("check", tmp_path, code=1)
    assert "small-set-fails" in result.codes
    assert "set is too small" not in result.out + result.err


def test_a_small_reference_passes_nothing_but_shows_a_gross_miss():
    small = rates(scenarios=50)
    assert "passed" not in counts(rates(), against=small)
    verdict = esg_xl.check(rates(), against=small).attrs["verdict"]
    assert "8 not judged because the set that gives the rate bounds is too small" in verdict
    assert counts(rates(mrp="20%"), against=rates(scenarios=500))["failed"] >= 1


@pytest.mark.parametrize(("beyond", "outcome"), [(0, "fail"), (1, "too small to judge")])
def test_a_small_set_fails_when_chance_would_miss_once_in_ten_thousand(beyond, outcome):
    # Of 200 scenarios, none is in a 5% tail with chance 0.95^200 = 0.000035, and one with 0.00037.
    wealth = np.linspace(0.85, 2, 200)
    wealth[:beyond] = 0.5
    frame = esg_xl.check(make_set({"US": np.column_stack([np.ones(200), wealth])}, step=12))
    assert frame.query("series == 'US' and year == 1 and percentile == 5").result.item() == outcome


def shown_figures(criterion, outcome=Outcome.FAIL):
    row = Check([Judgement(criterion, outcome)], 10_000, "", []).table().rows[0]
    return [str(cell) for cell in row[3:7]]


def test_a_narrow_miss_shows_more_decimals():
    equity = Criterion("US", 1, 95, 1.34987, 1.35, 0.004)
    assert shown_figures(equity, Outcome.WITHIN_ERROR) == ["1.3500", "1.3499", "-0.0001", "0.0040"]
    rate = Criterion("UST_1y", 5, 5, 0.020003, 0.02)
    assert shown_figures(rate) == ["2.0000%", "2.0003%", "-0.0003%", ""]
    assert shown_figures(Criterion("US", 1, 95, 1.3, 1.35, 0.004))[:2] == ["1.350", "1.300"]


@given(
    st.sampled_from(["US", "UST_20y"]),
    st.floats(0.001, 12),
    st.floats(1.1, 9.9),
    st.integers(1, 11),
    st.floats(0, 0.499),
)
def test_no_failure_is_shown_as_met_or_as_within_its_error(series, bound, size, power, error_share):
    miss = size * 10.0**-power
    criterion = Criterion(series, 1, 95, bound - miss, bound, error_share * miss)
    bound, value, margin, error = (Decimal(t.rstrip("%")) for t in shown_figures(criterion))
    assert value < bound
    assert -margin > 2 * error


def test_a_miss_within_sampling_error_is_counted_apart():
    wealth = np.linspace(0, 1, 1000) + 0.795  # The 5% point misses by 0.005; its error is 0.007.
    frame = esg_xl.check(make_set({"US": np.column_stack([wealth, wealth])}, step=12))
    assert "4 passed, 1 failed, 1 missed within sampling error" in frame.attrs["verdict"]
    assert "3.2 times" in frame.attrs["notes"][0]


@pytest.mark.parametrize("kind", ["exclusion_test", "deterministic", "new_york"])
def test_fixed_paths_are_not_judged(kind):
    s = esg_xl.generate(202512, **{kind: True})
    assert counts(s) == {"not_tested": 40}
    assert not esg_xl.check(s).attrs["ok"]
    assert "not a sample" in esg_xl.check(s).attrs["reference"]


def test_inputs_that_settle_nothing_are_named():
    def ignored(s, **flags):
        warnings = esg_xl.check(s, **flags).attrs["warnings"]
        return [text.split()[0] for text in warnings if text.code == "input-not-used"]

    s, equity = rates(years=1, scenarios=20), rates(years=1, scenarios=20, series="US")
    assert ignored(s, against=s, start=202512, mrp="4%") == ["start", "mrp"]
    assert ignored(s, start=202512, mrp="4%") == ["start"]
    assert ignored(equity, against=s, mrp="4%") == ["against", "mrp"]
    assert ignored(s, mrp="4%") == []
    with refused("not-a-month", "start"):
        esg_xl.check(s, against=s, start="soon")


def test_a_survey_of_the_reference_generates_nothing_more(monkeypatch):
    source = generator_for(AcademyInputs(start=202512, years=1, set={"INT.A": 0.06}))
    survey = Survey(source.info).read(source)
    monkeypatch.setattr(type(source), "chunk", None)
    assert check_survey(survey).counts()["against_itself"] == 4


def test_a_survey_with_no_known_reference_still_tests_equities():
    s = esg_xl.generate(209012, years=1, curve=[0.03] * 10, mrp="4%", series=SERIES)
    check = check_survey(Survey(s.info).read(s))
    assert "no mean reversion point for 2090-12" in check.reference
    assert codes(check.warnings)[-1] == "rates-not-tested"
    assert {row["series"] for row in check.records() if row["result"] != "not tested"} == {"US"}
