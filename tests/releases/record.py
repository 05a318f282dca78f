"""Stores this version's public surface and sample files: python -m tests.releases.record"""

import dataclasses
import inspect
import re
import shutil
import tempfile
from pathlib import Path

import click

import esg_xl
from esg_xl import cli
from esg_xl.excel.bridge.saved import SavedBook
from esg_xl.excel.build.vba import SHIM
from esg_xl.excel.build.workbook import build_workbook
from esg_xl.excel.functions import FUNCTIONS
from esg_xl.files.parameter_file import parameters_toml
from esg_xl.jobs.models import model_kind
from tests.files.imports.rates.samples import OCTOBER
from tests.made_up_goes import made_up_goes

RELEASES = Path(__file__).parent / "fixtures"
MODELS = ("academy", "fsm")


def _arguments(name, function):
    yield name
    for place, p in enumerate(inspect.signature(function).parameters.values()):
        if p.kind is not p.VAR_KEYWORD and p.name not in ("self", "book"):
            yield f"{name} {p.name}" + f" at {place}" * (p.kind is not p.KEYWORD_ONLY)


def _commands(prefix, group):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        yield f"{prefix} {name}"
        yield from (f"{prefix} {name} {p.opts[0]}" for p in command.params if p.opts[0][0] == "-")
        if isinstance(command, click.Group):
            yield from _commands(f"{prefix} {name}", command)


def surface(workbooks):
    """A line for each thing that a user's program or workbook can depend on."""
    yield from _commands("esg-xl", cli._esg_xl)
    for name in esg_xl.__all__:
        public = getattr(esg_xl, name)
        yield from _arguments(name, public) if inspect.isfunction(public) else [name]
    for name in ("names", "numbers", "months", "warnings", "departures", "start", "curve", "mrp"):
        yield from [f"ScenarioSet.{name}"] * hasattr(esg_xl.ScenarioSet, name)
    for name in ("write", "to_frame", "plot"):
        yield from _arguments(f"ScenarioSet.{name}", getattr(esg_xl.ScenarioSet, name))
    yield from _arguments("fsm.generate", esg_xl.fsm.generate)
    for name, function in FUNCTIONS.items():
        yield from _arguments(name, function)
    yield from re.findall(r'EsgPress "(.*)"', (SHIM / "EsgButtons.bas").read_text())
    for model in MODELS:
        kind = model_kind(model)
        yield from (f"{model} input {field.name}" for field in dataclasses.fields(kind.inputs))
        yield from (f"{model} parameter {parameter.name}" for parameter in kind.parameters)
        yield from (f"{model} name {name}" for name in SavedBook(workbooks[model]).saved.names)


def record(folder):
    folder.mkdir(parents=True)
    workbooks = {model: folder / f"{model}.xlsx" for model in MODELS}
    for model, path in workbooks.items():
        build_workbook(path, model)
        table = model_kind(model).parameters
        (folder / f"{model}.toml").write_text(
            parameters_toml(table, table.defaults()), newline="\n"
        )
    (folder / "surface.txt").write_text("\n".join(sorted(surface(workbooks))) + "\n", newline="\n")
    rates = ",".join(map(str, OCTOBER))
    heading = "year,month,3m,6m,1y,2y,3y,5y,7y,10y,20y,30y"
    (folder / "history.csv").write_bytes(f"{heading}\r\n2026,10,{rates}\r\n".encode())
    sets = {
        "academy": esg_xl.generate(202512, years=1, numbers="1,10000", step="semiannual"),
        "fsm": esg_xl.fsm.generate(
            iterations=3, years=1, step="annual", series="real_1y,small_stocks"
        ),
    }
    for model, scenarios in sets.items():
        scenarios.write(
            folder / model, files=["single" if model == "academy" else "separate", "econsml"]
        )
    # Two sets in one folder, in the Academy's layout.
    base = esg_xl.generate(202512, years=1, numbers="7,3", set={"Rule2014": True})
    base.write(folder / "shared", files="single,econsml", layout="academy", suffix="_A")
    subset = esg_xl.generate(like=folder / "shared", subset=50, pick_at=201403, shift="1y=1%,20y=0")
    subset.only("UST_1y").write(folder / "shared", files="separate", layout="esg-xl", suffix="_B")
    with tempfile.TemporaryDirectory() as scratch:
        for path in sets["academy"].write(scratch, files="parquet,xlsx")[:2]:
            shutil.copy(path, folder)
    _record_blends(folder)


def _record_blends(folder):
    """Store a table of blends, a shocked set that has them, and a set converted from GOES."""
    blends = folder / "blends.csv"
    blends.write_bytes(b"Name,US,INTGOV\r\nGrowth,70%,30%\r\n")
    shocked = esg_xl.generate(202512, years=1, numbers="2,5", blends=blends, equity_shock="-20%")
    shocked.only(["US", "INTGOV", "Growth"]).write(folder / "blended")
    with tempfile.TemporaryDirectory() as scratch:
        source = Path(scratch) / "GOES_123125.zip"
        made_up_goes(scenarios=2, years=1).write(source)
        esg_xl.convert(source, out=folder / "converted/goes", series="academy", blends=blends)


if __name__ == "__main__":
    record(RELEASES / esg_xl.__version__)
