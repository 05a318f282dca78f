import os

import numpy as np
import pytest

from esg_xl.core.kernels import kernel
from tests.support import python

MODULE = """
from esg_xl.core.kernels import kernel
from step import step
@kernel
def advance(x): return step(x)
"""
STEP = "from esg_xl.core.kernels import inline\n@inline\ndef step(x): return x + {}\n"
CALL = "import sys, loop; print(loop.advance(1), 'numba' in sys.modules)"


def test_the_compile_is_announced_cached_and_redone_when_stale_or_damaged(tmp_path):
    (tmp_path / "loop.py").write_text(MODULE)
    (tmp_path / "step.py").write_text(STEP.format(1))

    def call(cache="cache"):
        environment = os.environ | {"ESG_XL_CACHE": str(tmp_path / cache)}
        result = python(CALL, cwd=tmp_path, env=environment)
        return result.stdout.strip(), result.stderr

    out, err = call()
    assert out == "2 True"
    assert "happens once" in err
    assert call() == ("2 False", "")

    (stored,) = (tmp_path / "cache").iterdir()
    stored.write_bytes(stored.read_bytes()[:-9])
    assert call()[0] == "2 True"

    (tmp_path / "step.py").write_text(STEP.format(10))
    assert call()[0] == "11 True"

    out, err = call(cache="loop.py/not a folder")
    assert out == "11 True"
    assert "ESG_XL_CACHE" in err


def test_a_kernel_that_needs_the_runtime_is_refused():
    @kernel
    def allocates(values):
        values[:] = np.sort(values)
        return 0

    with pytest.raises(TypeError, match="allocates"):
        allocates(np.zeros(3))
