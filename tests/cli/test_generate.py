import sys

import pytest

from tests.support import SMALL_RUN, contents, python


@pytest.mark.parametrize(
    ("flags", "code", "field", "detail"),
    [
        ("--start 202513", "not-a-month", "start", "start: '202513' is not a month"),
        ("--start 203001", "missing-history", "start", "2026-10 to 2029-12"),
        ("--start 202611", "missing-history", "start", "no rates for 2026-11"),
        ("--start 195306", "start-too-early", "start", "none before 1953-04"),
        ("--mrp 5.5", "percent-sign-missing", "mrp", "did you mean 5.5%?"),
        ("--mrp NaN", "not-a-number", "mrp", "'NaN'"),
        ("--mrp 5% --set Tau1=6%", "conflicting-inputs", "mrp", "6.00%"),
        ("--curve 1%,2%", "not-ten-rates", "curve", "Give ten"),
        ("--curve 1%,1%,1%,1%,1%,1%,1%,1%,4.25,1%", "percent-sign-missing", "curve 20y", "4.25"),
        ("--years 151", "out-of-range", "years", "1 to 150"),
        ("--digits 13", "out-of-range", "digits", "1 to 12"),
        ("--suffix a/b", "illegal-name", "suffix", "'/'"),
        ("--scenarios 10001", "too-many-scenarios", "scenarios", "philox"),
        ("--numbers 1,1", "given-twice", "numbers", "scenario 1"),
        ("--numbers 9-3", "backwards-span", "numbers", "3-9"),
        ("--subset 100", "not-a-choice", "subset", "1000, 500, 200, 50"),
        ("--subset 50 --deterministic", "conflicting-inputs", "subset and deterministic", ""),
        ("--seed 3", "needs-other-input", "seed", "philox"),
        ("--files csv", "not-a-choice", "files", "separate"),
        ("--step weekly", "not-a-choice", "step", "quarterly"),
        ("--workers 0", "out-of-range", "workers", ""),
        ("--set Beta=1", "unknown-parameter", "Beta", "Did you mean Beta"),
        ("--set Beta1", "not-an-assignment", "set", "NAME=VALUE"),
        ("--set Correl12=1.5", "out-of-range", "Correl12", "-1 to 1"),
        (
            "--set Correl12=0.9 --set Correl13=0.9 --set Correl23=-0.9",
            "impossible-correlations",
            "Correl12, Correl13, Correl23",
            "",
        ),
        ("--set Correl.US.SMALL=-0.9", "impossible-correlations", "fund correlations", "of SMALL"),
        ("--set Minr1=20%", "floor-above-cap", "Minr1", "Maxr1"),
        ("--set Sigma3=5 --set Beta3=0", "overflow", "parameters", "overflow"),
        ("--set US.B=100 --set US.C=100 --years 150", "overflow", "parameters", "wealth of US"),
        ("--params nowhere.toml", "no-such-file", "nowhere.toml", ""),
        ("--frobnicate", "usage", None, "--frobnicate"),
    ],
)
def test_bad_input_exits_2_with_the_cause_and_writes_nothing(
    cli, tmp_path, flags, code, field, detail
):
    result = cli("generate", *flags.split(), "--out", tmp_path / "new/out", code=2)
    assert (result.error.code, getattr(result.error, "field", None)) == (code, field)
    assert detail in result.err
    assert len(result.err.splitlines()) <= 2
    assert not list(tmp_path.iterdir())


def test_the_summary(cli, tmp_path):
    plain = cli("generate", *SMALL_RUN, "--out", tmp_path).out
    assert all(words in plain for words in ("2025-12", "4.00%", "Files: 19", "defaults: none"))
    changes = ("--set", "beta1=0.006", "--mrp", "5.5%", "--overwrite")
    changed = cli("generate", *SMALL_RUN, *changes, "--out", tmp_path).out
    assert "Beta1 is 0.006; the default is 0.00509" in changed
    assert "set to 5.50%; the NAIC formula gives 4.00%" in changed


def test_the_progress_bar_shows_on_a_terminal(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(type(sys.stderr), "isatty", lambda self: True)
    monkeypatch.setenv("TERM", "xterm")
    assert "100%" in cli("generate", *SMALL_RUN, "--out", tmp_path).err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_printed_parameters_read_back(cli, tmp_path, encoding):
    text = cli("params").out.replace("US.B = 0.56", 'US.B = "50%"')
    (tmp_path / "p.toml").write_text(text, encoding=encoding, newline="\r\n")
    cli("generate", *SMALL_RUN, "--params", tmp_path / "p.toml", "--out", tmp_path / "file")
    cli("generate", *SMALL_RUN, "--set", "US.B=0.5", "--out", tmp_path / "flag")
    assert contents(tmp_path / "file") == contents(tmp_path / "flag")


def test_mrp_and_curve(cli):
    assert cli("mrp", "12/31/2025", "--json").json["mrp"] == 0.04
    assert "5.50%" in cli("mrp", 200809, "--formula", "academy").out
    assert "begins too late" in cli("mrp", 199001).err
    assert cli("curve", "Dec 2025", "--json").json["3m"] == 0.0367


def test_mrp_loads_nothing_heavy():
    code = (
        "import sys, esg_xl, esg_xl.cli; esg_xl.mrp(202512); esg_xl.cli.run(['mrp', '202512']);"
        "print(sorted({'numba', 'numpy', 'pandas', 'xlwings'} & set(sys.modules)))"
    )
    assert python(code).stdout.splitlines()[-1] == "[]"
