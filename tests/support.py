"""Helpers that tests of several layers share."""

import json
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pytest

from esg_xl import EsgError, ScenarioSet
from esg_xl.scenarios.set_info import SetInfo

ROOT = Path(__file__).parent.parent

# From a separate, plain implementation of the model's equations; not the Academy's workbook.
REFERENCE = json.loads((ROOT / "tests/models/academy/fixtures/reference-values.json").read_text())

SMALL_RUN = ("--start", "202512", "--years", "2", "--scenarios", "7")


@contextmanager
def refused(code, field=None, match=None):
    """Expect an error with this code. `field` is a part of its field, and `match` a pattern."""
    with pytest.raises(EsgError, match=match) as caught:
        yield caught
    assert caught.value.code == code, caught.value
    if field is not None:
        assert field in caught.value.field, caught.value


def codes(notices):
    return [notice.code for notice in notices]


def contents(folder):
    """Every file below a folder, hidden ones too."""
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in Path(folder).rglob("*")
        if path.is_file()
    }


def python(code, *arguments, **options):
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=300, **options)


def make_set(series, step=1, numbers=None, **info):
    series = {name: np.array(values, dtype=float) for name, values in series.items()}
    rows, times = next(iter(series.values())).shape
    numbers = numbers or range(1, rows + 1)
    return ScenarioSet(
        SetInfo(numbers, range(0, times * step, step), tuple(series), **info), series
    )
