"""esg-xl workbook and run"""

import sys
from pathlib import Path

import click

from esg_xl.cli.batch import show_batch
from esg_xl.cli.options import json_option
from esg_xl.cli.show import progress_bar, show_json, show_written

_NEXT_STEP = {
    "xlsm": "Open it in Excel and enable its macros.",
    "xlsx": "Fill it in, save it, and give it to `esg-xl run`.",
    "xlam": "Open it in Excel to try it. `esg-xl install` has Excel load the add-in at each start.",
}


@click.command("workbook")
@click.argument("path")
@click.option("--from", "old", metavar="WORKBOOK", help="Carry over this one's inputs and history.")
@click.option("--model", metavar="NAME", help="academy (the default) or fsm.")
@click.option("--overwrite", is_flag=True, help="Replace the file if it exists.")
@json_option
def workbook_command(
    path: str, old: str | None, model: str | None, overwrite: bool, as_json: bool
) -> None:
    """Build a workbook: .xlsm with buttons, .xlsx with no macros, or .xlam, the add-in."""
    from esg_xl.excel.build.workbook import build_workbook
    from esg_xl.jobs.warm_up import warm_up

    notes = build_workbook(path, model, old, overwrite)
    warm_up()
    if sys.platform == "darwin":  # There xlwings starts Python with the writing of bytecode off.
        import compileall

        compileall.compile_dir(Path(__file__).parents[1], quiet=2)
    if as_json:
        show_json({"workbook": path, "notes": notes})
        return
    then = _NEXT_STEP[Path(path).suffix.lower()[1:]]
    click.echo("\n".join([*notes, f"Built {path}. {then}"]))


@click.command("run")
@click.argument("workbook")
@click.option("--out", metavar="DIR", help="Write here, and not to the workbook's folder.")
@click.option("--overwrite", is_flag=True, help="Replace the set that is in the folder.")
@click.option("--runs", is_flag=True, help="Make the sets of its Runs tab instead.")
@json_option
def run_command(workbook: str, out: str | None, overwrite: bool, runs: bool, as_json: bool) -> None:
    """Do what a saved workbook's Generate button would, with no Excel."""
    if runs:
        from esg_xl.excel.actions.runs import run_saved_runs

        with progress_bar("Generating") as progress:
            result = run_saved_runs(workbook, out, overwrite, progress)
        show_batch(result, as_json)
        return
    from esg_xl.excel.actions.run import run_saved

    with progress_bar("Generating") as progress:
        written = run_saved(workbook, out, overwrite, progress)
    show_written(written, as_json)
