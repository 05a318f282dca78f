"""The commands that build a workbook and run a saved one: `esg-xl workbook` and `esg-xl run`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from esg_xl.cli.options import json_option
from esg_xl.cli.show import progress_bar, show_result
from esg_xl.core.errors import InputError

if TYPE_CHECKING:
    from esg_xl.core.result import Result


@click.command("workbook")
@click.argument("path")
@click.option(
    "--from", "old", metavar="WORKBOOK", help="Carry over this workbook's inputs and history."
)
@click.option("--model", metavar="NAME", help="academy (the default) or fsm.")
@click.option(
    "--functions",
    is_flag=True,
    help="Build only the history, ESG_MRP and ESG_CURVE, which then need no macros or Python.",
)
@click.option("--overwrite", is_flag=True, help="Overwrite the file if it exists.")
@json_option
def workbook_command(
    path: str, old: str | None, model: str | None, functions: bool, overwrite: bool, as_json: bool
) -> int:
    """Build a workbook: .xlsm with buttons, .xlsx with no macros, or .xlam, the add-in."""
    if functions:
        from esg_xl.excel.lambdas import build_functions_workbook

        if model is not None:
            problem = "does not apply to a workbook of functions. Leave it out."
            raise InputError("model", problem, code="conflicting-inputs")
        return show_result(build_functions_workbook(path, old, overwrite), as_json)

    from esg_xl.excel.build.workbook import build_workbook

    built = build_workbook(path, model, old, overwrite)
    _prepare_for_the_first_press()
    return show_result(built, as_json)


def _prepare_for_the_first_press() -> None:
    """Compile now what the first press of a button would otherwise wait for."""
    from esg_xl.jobs.warm_up import warm_up

    warm_up()
    if sys.platform == "darwin":  # There xlwings starts Python with the writing of bytecode off.
        import compileall

        compileall.compile_dir(Path(__file__).parents[1], quiet=2)


@click.command("run")
@click.argument("workbook")
@click.option("--out", metavar="DIR", help="Write here, and not to the workbook's output folder.")
@click.option("--overwrite", is_flag=True, help="Overwrite the set that is in the folder.")
@click.option("--runs", is_flag=True, help="Generate the sets on the Runs tab instead.")
@click.option("--convert", is_flag=True, help="Convert the file on the Convert tab instead.")
@json_option
def run_command(
    workbook: str, out: str | None, overwrite: bool, runs: bool, convert: bool, as_json: bool
) -> int:
    """Do the work of a saved workbook's Generate Scenarios button, without Excel."""
    if runs and convert:
        problem = "cannot be used with --runs. Run the command once for each."
        raise InputError("convert", problem, code="conflicting-inputs")
    result: Result
    with progress_bar("Converting" if convert else "Generating") as progress:
        if convert:
            from esg_xl.excel.actions.convert import run_saved_conversion

            result = run_saved_conversion(workbook, out, overwrite, progress)
        elif runs:
            from esg_xl.excel.actions.runs import run_saved_runs

            result = run_saved_runs(workbook, out, overwrite, progress)
        else:
            from esg_xl.excel.actions.run import run_saved

            result = run_saved(workbook, out, overwrite, progress)
    return show_result(result, as_json)
