import dataclasses
import inspect

import pytest

import esg_xl
from esg_xl.jobs.models import model_kind
from tests.support import SMALL_RUN, refused

SMALL = {"start": 202512, "years": 2, "month": 24}


def test_python_takes_every_input_of_both_models():
    inputs = {f.name for m in ("academy", "fsm") for f in dataclasses.fields(model_kind(m).inputs)}
    own = {"vary", "case", "model", "month", "below"}
    assert set(inspect.signature(esg_xl.sensitivity).parameters) == inputs | own | {"series"}


def test_a_subset_keeps_its_scenarios(cli):
    flags = ("--subset", 50, "--years", 2, "--series", "US", "--vary", "Tau1=2%,9%", "--json")
    result = cli("sensitivity", *flags)
    low, high = result.json.values()
    assert low == high
    assert "Tau1=2% and Tau1=9% give the same figures" in result.err
    assert "iterations" in cli("sensitivity", *flags, "--iterations", 5, code=2).err


@pytest.mark.parametrize("text", ["kappa_q=0.8,sigma_q=0.08", "KAPPA_Q=0.8 sigma_q=0.08"])
def test_a_case_moves_parameters_together(cli, text):
    run = ("sensitivity", "--model", "fsm", "--iterations", 40, "--years", 1, "--json")
    found = cli(*run, "--case", "base", "--case", text, "--vary", "kappa_q=0.8").json
    changes = {
        "base": {},
        "kappa_q=0.8, sigma_q=0.08": {"kappa_q": 0.8, "sigma_q": 0.08},
        "kappa_q=0.8": {"kappa_q": 0.8},
    }
    assert list(found) == list(changes)
    for label, change in changes.items():
        values = esg_xl.fsm.generate(iterations=40, years=1, set=change)["inflation_1y"][:, 12]
        assert found[label]["inflation_1y"]["12"]["stdev"] == pytest.approx(values.std(ddof=1))


def test_pick_at_shift_and_like_run_on_the_base_scenarios(tmp_path):
    flags = {"start": 202512, "years": 2, "subset": 50, "pick_at": 202412, "shift": "50bp"}
    base = esg_xl.generate(**flags)
    base.write(tmp_path)
    changed = esg_xl.generate(
        202512, years=2, numbers=base.numbers, shift="50bp", mrp="6%", set={"Beta1": 0.01}
    )
    expected = [s["UST_20y"][:, 24].mean() for s in (base, changed)]
    for inputs in (flags, {"like": tmp_path}):
        frame = esg_xl.sensitivity(case=["base", {"Tau1": "6%", "Beta1": 0.01}], **inputs)
        assert frame.loc["UST_20y", 24, "mean"].tolist() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ({"vary": "Kappa=0.5"}, "Kappa is not used"),
        ({"vary": "INT.A=6%", "series": "spread"}, "INT.A is not used"),
        ({"vary": "Beta1=0,0.01", "set": "Beta1=0.02"}, "Beta1 that you set is ignored"),
        ({"vary": "Tau1=3%,5%", "mrp": "4%"}, "mrp is ignored"),
    ],
)
def test_nothing_is_ignored_in_silence(flags, words):
    frame = esg_xl.sensitivity(**SMALL, scenarios=5, **flags)
    assert words in " ".join(frame.attrs["warnings"])


@pytest.mark.parametrize(
    ("flags", "code", "field", "words"),
    [
        ({}, "empty", "vary", "gives no values"),
        ({"vary": ["Tau1=4%", "Beta1="]}, "empty", "vary", "no values for Beta1"),
        ({"vary": "Tau1=4%,Beta1=0"}, "several-parameters", "vary", "--case"),
        ({"case": "Tau1=4%,5%"}, "not-an-assignment", "case", "5%"),
        ({"case": "Tau1=4%,MRP=5%"}, "given-twice", "Tau1", None),
        ({"case": "Tau1=4% tau1=5%"}, "given-twice", "Tau1", None),
        ({"case": {"Tau1": "4%", "tau1": "5%"}}, "given-twice", "Tau1", None),
    ],
)
def test_bad_cases(flags, code, field, words):
    with refused(code, field, match=words):
        esg_xl.sensitivity(**SMALL, **flags)


def test_no_repeated_flag_loses_a_value(cli):
    flags = ("--vary", "Tau1=4%", "--vary", "Tau1=5%,4%", "--case", "base", "--case", "Beta1=0")
    chosen = ("--series", "UST_1y", "--series", "UST_20y", "--month", 12, "--month", 24)
    result = cli("sensitivity", *SMALL_RUN, *flags, *chosen, "--json")
    assert list(result.json) == ["base", "Beta1=0", "Tau1=4%", "Tau1=5%"]
    assert [list(months) for months in result.json["base"].values()] == [["12", "24"]] * 2
    assert "case-repeated" in result.codes


@pytest.mark.parametrize(
    ("generate", "flags", "vary"),
    [
        (esg_xl.generate, {"start": 202512, "scenarios": 5}, {"Tau1": ["4%", "5%"]}),
        (esg_xl.fsm.generate, {"iterations": 5}, {"mu_q": ["2%", "3%"]}),
    ],
)
def test_like_takes_a_set_in_memory(generate, flags, vary):
    base = generate(years=1, **flags)
    model = base.info.model
    expected = esg_xl.sensitivity(vary, model=model, years=1, **flags)
    assert esg_xl.sensitivity(vary, model=model, like=base).equals(expected)
