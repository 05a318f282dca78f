"""Whether this Python's esg-xl is whole: its libraries, its compiled code and its numbers."""

import sys
from collections.abc import Iterator
from contextlib import chdir
from importlib import import_module
from pathlib import Path

from esg_xl.core.errors import EsgError
from esg_xl.core.libraries import REINSTALL, cure, failure
from esg_xl.core.version import VERSION
from esg_xl.excel.bridge.link import import_xlwings
from esg_xl.excel.doctor.finding import Finding, try_writing

# The parts in use, since a library's top often loads while a DLL below it does not.
_LIBRARIES = (
    "numpy numba llvmlite.binding openpyxl xlrd xlsxwriter pyopenvba lxml.etree pyarrow.parquet "
    "pandas matplotlib.figure matplotlib.backends.backend_svg jinja2 rich.progress dateutil.easter"
)
# How xlwings reaches Excel on each system, and its own module that needs it.
_BRIDGES = {"win32": ("pywin32", "xlwings._xlwindows"), "darwin": ("appscript", "xlwings._xlmac")}
# Scenario 1 from 2025-12 at month 360, by a separate implementation of the model.
_KNOWN = {"UST_20y": 0.0286905445041, "BALANCED": 9.9833691063}


def program_findings() -> Iterator[Finding]:
    yield Finding(f"esg-xl {VERSION} runs on {sys.executable}.")
    libraries = _libraries()
    yield libraries
    if not libraries.fix:
        yield _cache()
        yield _numbers()
    # xlwings changes folder to load pywin32, and stays there if that fails.
    with chdir(Path.cwd()):
        bridge = list(bridge_findings(sys.platform))
    yield from bridge


def _libraries() -> Finding:
    for library in _LIBRARIES.split():
        try:
            import_module(library)
        except Exception as error:  # A blocked or mismatched DLL raises almost anything.
            return Finding(failure(library.partition(".")[0], error), cure(error))
    return Finding("Every library loads.")


def bridge_findings(platform: str) -> Iterator[Finding]:
    """xlwings hides a bridge that does not load, and then has no engine called excel."""
    library = "xlwings"
    try:
        engines = [engine.name for engine in import_xlwings().engines]
        if platform in _BRIDGES and "excel" not in engines:
            library, module = _BRIDGES[platform]
            import_module(module)
            yield Finding("xlwings has no way to reach Excel.", REINSTALL)
        elif platform in _BRIDGES:
            yield Finding(f"xlwings and {_BRIDGES[platform][0]} load.")
    except Exception as error:
        yield Finding(f"{failure(library, error)} The buttons need it.", cure(error))


def _cache() -> Finding:
    from esg_xl.numerics.kernels import cache_folder

    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        try_writing(cache_folder())
    except OSError:
        return Finding(
            f"Compiled code cannot be kept in {cache_folder()}, so every run is slow to start.",
            "Set the environment variable ESG_XL_CACHE to a folder that you can write to.",
        )
    return Finding("Compiled code can be kept.")


def _numbers() -> Finding:
    from esg_xl.jobs.academy.inputs import AcademyInputs, academy_source
    from esg_xl.jobs.warm_up import warm_up

    try:
        warm_up()
        made = academy_source(AcademyInputs(start=202512, scenarios=1)).load()
    except EsgError as error:
        return Finding("A trial run failed.", str(error))
    if not all(abs(made[name][0, -1] - known) <= 1e-9 for name, known in _KNOWN.items()):
        return Finding("The generator gives wrong numbers. Do not use them.", REINSTALL)
    return Finding("Scenario 1 gives its reference values.")
