"""Checking that this Python's esg-xl is whole: its libraries, its compiled code and its numbers."""

import sys
from collections.abc import Iterator
from contextlib import chdir
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from esg_xl.core.errors import EsgError
from esg_xl.core.libraries import REINSTALL, cure, failure
from esg_xl.core.version import VERSION
from esg_xl.excel.bridge.link import import_xlwings
from esg_xl.excel.doctor.finding import Finding, try_writing

# The very modules that we use, since a library's top often loads while a DLL below it does not.
_MODULES = (
    "numpy",
    "numba",
    "llvmlite.binding",
    "openpyxl",
    "xlrd",
    "xlsxwriter",
    "pyopenvba",
    "lxml.etree",
    "pyarrow.parquet",
    "isal.isal_zlib",
    "pandas",
    "matplotlib.figure",
    "matplotlib.backends.backend_svg",
    "jinja2",
    "rich.progress",
    "dateutil.easter",
)


class _Bridge(NamedTuple):
    """The library through which xlwings reaches Excel, and xlwings' own module that needs it."""

    library: str
    module: str


_BRIDGES = {
    "win32": _Bridge("pywin32", "xlwings._xlwindows"),
    "darwin": _Bridge("appscript", "xlwings._xlmac"),
}
# Scenario 1 from 2025-12 at month 360, by a separate implementation of the model.
_REFERENCE_VALUES = {"UST_20y": 0.0286905445041, "BALANCED": 9.9833691063}
_TOLERANCE = 1e-9


def program_findings() -> Iterator[Finding]:
    """Check the libraries, the compiled code, one scenario's values, and xlwings."""
    yield Finding(f"esg-xl {VERSION} runs on {sys.executable}.")
    libraries = _check_libraries()
    yield libraries
    if not libraries.fix:
        yield _check_cache()
        yield _check_numbers()
    # xlwings changes folder to load pywin32, and stays there if that fails.
    with chdir(Path.cwd()):
        bridge = list(bridge_findings(sys.platform))
    yield from bridge


def _check_libraries() -> Finding:
    for module in _MODULES:
        try:
            import_module(module)
        except Exception as error:  # A blocked or mismatched DLL raises almost anything.
            library = module.partition(".")[0]
            return Finding(failure(library, error), cure(error))
    return Finding("Every library loads.")


def bridge_findings(platform: str) -> Iterator[Finding]:
    """Check that xlwings loads, and that it can reach Excel on a system that has Excel."""
    try:
        engines = [engine.name for engine in import_xlwings().engines]
    except Exception as error:
        yield _does_not_load("xlwings", error)
        return
    if platform not in _BRIDGES:
        return
    bridge = _BRIDGES[platform]
    if "excel" in engines:
        yield Finding(f"xlwings and {bridge.library} load.")
        return
    # xlwings hides why its bridge did not load. Loading the bridge again shows the reason.
    try:
        import_module(bridge.module)
    except Exception as error:
        yield _does_not_load(bridge.library, error)
    else:
        yield Finding("xlwings has no way to reach Excel.", REINSTALL)


def _does_not_load(library: str, error: Exception) -> Finding:
    return Finding(
        f"{failure(library, error)} The buttons and the panel need {library}.", cure(error)
    )


def _check_cache() -> Finding:
    from esg_xl.numerics.kernels import cache_folder

    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        try_writing(cache_folder())
    except OSError:
        return Finding(
            f"The compiled calculation cannot be saved in {cache_folder()}, so every run is slow "
            "to start.",
            "Set the environment variable ESG_XL_CACHE to a folder that you can write to.",
        )
    return Finding("The compiled calculation can be saved, so runs start quickly.")


def _check_numbers() -> Finding:
    from esg_xl.jobs.academy.options import AcademyInputs
    from esg_xl.jobs.models import generator_for
    from esg_xl.jobs.warm_up import warm_up

    try:
        warm_up()
        scenario = generator_for(AcademyInputs(start=202512, scenarios=1)).load()
    except EsgError as error:
        return Finding("A trial run failed.", str(error))
    for series, expected in _REFERENCE_VALUES.items():
        is_close = abs(scenario[series][0, -1] - expected) <= _TOLERANCE  # NaN is not close.
        if not is_close:
            return Finding(
                "The generator gives wrong numbers. Do not use its scenarios.", REINSTALL
            )
    return Finding("Scenario 1 matches the reference values.")
