"""esg-xl batch"""

import click

from esg_xl.cli.options import json_option, workers_option
from esg_xl.cli.show import progress_bar, show_result


@click.command("batch")
@click.argument("runs")
@click.option(
    "--out", required=True, metavar="DIR", help="The folder in which each run gets its own folder."
)
@click.option("--overwrite", is_flag=True, help="Overwrite a run if its inputs have changed.")
@workers_option
@json_option
def batch_command(runs: str, out: str, overwrite: bool, workers: str | None, as_json: bool) -> int:
    """Generate a scenario set for each row of a CSV or .xlsx table.

    RUNS has a row for each run. One column is headed name, and the others may be any of generate's
    flags. A blank cell uses the default, or the value of the run that is named under like. A run
    is skipped if its set is already there and its inputs have not changed.
    """
    from esg_xl.jobs.batch import check_runs
    from esg_xl.jobs.runs_table import read_runs

    with progress_bar("Generating") as progress:
        batch = check_runs(read_runs(runs), out, overwrite, workers)
        result = batch.run(progress)
    return show_result(result, as_json)
