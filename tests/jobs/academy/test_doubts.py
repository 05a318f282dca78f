import pytest

import esg_xl
from esg_xl.models.academy.parameters import PARAMETERS

RUNS = {
    "stochastic": {"scenarios": 3},
    "exclusion": {"exclusion_test": True},
    "new-york": {"new_york": True},
    "rates": {"scenarios": 3, "series": "UST_20y"},
    "one fund": {"scenarios": 3, "series": "BALANCED"},
}
# These act only on the paths that reach them.
BOUNDS = ("Minr", "Maxr", "SigmaM", "SigmaStar", "Rule")


@pytest.mark.parametrize("run", RUNS)
def test_a_changed_parameter_is_called_unused_just_when_it_changes_nothing(run):
    inputs = {"start": 202512, "years": 1, **RUNS[run]}
    base = esg_xl.generate(**inputs)
    for name, default in PARAMETERS.defaults().items():
        value = True if default is False else default * 1.01 or 0.01
        changed = esg_xl.generate(**inputs, set={name: value})
        same = all((changed[series] == base[series]).all() for series in base)
        said = any(name in warning for warning in changed.warnings)
        assert same or not said, name
        if run not in ("rates", "one fund") and not any(word in name for word in BOUNDS):
            assert said == same, name


@pytest.mark.parametrize(
    ("flags", "code", "named"),
    [
        ("--start 2025-09-15", "not-a-month-end", "2025-09-15"),
        ("--rates spot --series US", "input-not-used", "spot rates"),
        ("--mrp 5% --mrp-formula academy", "input-not-used", "2008 formula"),
        ("--files parquet --digits 3", "digits-not-used", "digits"),
        ("--files xlsx --layout academy", "layout-not-used", "academy"),
        ("--files draws --step annual", "only-draws-written", "step"),
        ("--series US --shift 1% --mrp 6%", "input-not-used", "shift and mean reversion point"),
        ("--files draws --set US.A=0.1", "only-draws-written", "parameter"),
        ("--series UST_1y --set US.A=0.06", "parameter-not-used", "US.A"),
    ],
)
def test_other_inputs_that_change_nothing_are_named(cli, tmp_path, flags, code, named):
    result = cli("generate", "--years", 2, "--scenarios", 7, *flags.split(), "--out", tmp_path)
    (warning,) = [notice for notice in result.notices if notice.code != "goes-is-prescribed"]
    assert warning.code == code
    assert named in warning
