import importlib
import math
import os
import re
from pathlib import Path
from types import CodeType, SimpleNamespace

import numpy as np
import pytest

from esg_xl.numerics import kernels, machine
from esg_xl.numerics.kernels import kernel
from tests.support import ROOT, python

MODULE = """
from esg_xl.numerics.kernels import kernel
from step import step
@kernel
def advance(x): return step(x)
"""
STEP = "from esg_xl.numerics.kernels import inline\n@inline\ndef step(x): return x + {}\n"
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


def every_kernel():
    for path in sorted(ROOT.glob("esg_xl/**/*.py")):
        for name in re.findall(r"@kernel\ndef (\w+)", path.read_text("utf-8")):
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
            yield getattr(importlib.import_module(module), name).__wrapped__


@pytest.mark.parametrize(
    "changed", ["compiler.py", "kernels.py", "machine.py", "elementary.py", "picker.py"]
)
def test_the_key_changes_with_each_file_that_shapes_the_code(monkeypatch, changed):
    from esg_xl.models.academy.picker import _significance

    before = kernels.cache_key(_significance.__wrapped__, ())
    digest = kernels._file_digest
    monkeypatch.setattr(
        kernels, "_file_digest", lambda path: "edited" if path.name == changed else digest(path)
    )
    assert kernels.cache_key(_significance.__wrapped__, ()) != before


def test_the_key_changes_with_numbas_version(monkeypatch, tmp_path):
    function = next(every_kernel())
    monkeypatch.setattr(kernels, "_numba_release", kernels._numba_release.__wrapped__)
    keys = {kernels.cache_key(function, ())}
    for version in ("0.61.0", "0.62.0"):
        (tmp_path / version).mkdir()
        (tmp_path / version / "_version.py").write_text(version)
        spec = SimpleNamespace(origin=Path(tmp_path, version, "__init__.py"))
        monkeypatch.setattr("importlib.util.find_spec", lambda name, spec=spec: spec)
        keys.add(kernels.cache_key(function, ()))
    assert len(keys) == 3


def test_kernels_use_only_the_globals_that_the_key_covers():
    for outer in every_kernel():
        helpers = list(machine.inlined_by(outer))
        for function in (outer, *helpers):
            # The key does not look into nested functions or comprehensions.
            assert not any(isinstance(c, CodeType) for c in function.__code__.co_consts)
            for name in set(function.__code__.co_names) & set(function.__globals__):
                value = function.__globals__[name]
                is_constant = isinstance(value, kernels.CONSTANT_TYPES)
                assert is_constant or value in (math, np, *helpers), (function.__name__, name)


def test_a_kernel_that_needs_the_runtime_is_refused():
    @kernel
    def allocates(values):
        values[:] = np.sort(values)
        return 0

    with pytest.raises(TypeError, match="allocates"):
        allocates(np.zeros(3))


CALLS_ON_WINDOWS = """
import re, llvmlite.binding as llvm
from esg_xl.numerics import compiler
from esg_xl.jobs.warm_up import warm_up
compile_kernel = compiler.compile_kernel
def also_for_windows(function, signature):
    module = compile_kernel(function, signature)
    target = llvm.Target.from_triple(llvm.get_process_triple().split("-")[0] + "-pc-windows-msvc")
    assembly = target.create_target_machine(opt=3).emit_assembly(module.clone())
    # On Windows itself, a kernel finds its own parts by their offsets from this table.
    assembly = assembly.replace("@GOTOFF", "") + "\\n_GLOBAL_OFFSET_TABLE_:"
    used = set(re.findall(r"\\t(?:callq\\t|bl\\t|movabsq\\t\\$)([A-Za-z_][\\w@]*)", assembly))
    print(function.__name__, *(used - set(re.findall(r"^([\\w@]+):", assembly, re.MULTILINE))))
    return module
compiler.compile_kernel = also_for_windows
warm_up()
"""


def test_warming_up_compiles_every_kernel_and_on_windows_none_calls_an_unknown_routine(tmp_path):
    """A call that the loader cannot resolve, such as a stack probe, would crash the process."""
    environment = os.environ | {"ESG_XL_CACHE": str(tmp_path)}
    result = python(CALLS_ON_WINDOWS, env=environment)
    calls = [line.split() for line in result.stdout.splitlines()]
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("esg_xl/**/*.py"))
    defined = set(re.findall(r"@kernel\ndef (\w+)", source))
    assert {name for name, *_ in calls} == defined, result.stderr
    assert {name for _, *called in calls for name in called} <= {"memset", "memcpy", "memmove"}
