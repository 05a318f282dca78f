import inspect

import numpy as np
import pandas as pd
import pytest

import esg_xl
from tests.support import refused

ODD_VALUES = (5, 2.5, object(), [object()], {1: 2}, b"set", np.ones((2, 2)), pd.DataFrame([[1]]))


@pytest.fixture(scope="module")
def s():
    return esg_xl.generate(202512, years=1, scenarios=3, series="UST_1y,UST_20y,US")


def usual_arguments(name, s):
    return {
        "stats": {"scenarios": s},
        "correlations": {"scenarios": s},
        "check": {"scenarios": s, "against": s},
        "compare": {"a": s, "b": s},
        "pick": {"scenarios": s, "size": 2},
        "sensitivity": {"vary": "Beta1=0", "years": 1, "scenarios": 2, "series": "UST_1y"},
    }[name]


@pytest.mark.parametrize(
    "name", ["stats", "correlations", "check", "compare", "pick", "sensitivity"]
)
def test_a_value_of_any_type_is_used_or_refused_in_plain_words(name, s):
    function = getattr(esg_xl, name)
    crashes = []
    for argument in inspect.signature(function).parameters:
        for value in (*ODD_VALUES, s):
            try:
                function(**usual_arguments(name, s) | {argument: value})
            except esg_xl.InputError:
                continue
            except Exception as error:
                crashes.append((argument, type(value).__name__, repr(error)))
    assert crashes == []


@pytest.mark.parametrize("argument", ["scenarios", "out", "against", "full"])
def test_a_report_names_the_argument_of_the_wrong_type(argument, s, tmp_path):
    with refused("wrong-type", argument):
        esg_xl.report(**{"scenarios": s, "out": tmp_path / "r.html"} | {argument: 5})


def test_a_mistyped_keyword_gets_a_hint(s):
    with refused("unknown-input", "months", match="Did you mean month"):
        esg_xl.stats(s, months=12)
