"""esg-xl batch"""

import click

from esg_xl.cli.options import json_option, workers_option
from esg_xl.cli.show import progress_bar, show_result


@click.command("batch")
@click.argument("runs")
@click.option("--out", required=True, metavar="DIR", help="Each run gets a folder in this one.")
@click.option("--overwrite", is_flag=True, help="Replace sets that were made from other inputs.")
@workers_option
@json_option
def batch_command(runs: str, out: str, overwrite: bool, workers: str | None, as_json: bool) -> int:
    """Make the sets listed in a CSV or .xlsx table.

    RUNS has a row per run: its name, then any of generate's flags as columns, blank for the
    default. `like` may name an earlier row. Sets that are already there are skipped.
    """
    from esg_xl.jobs.batch import check_runs
    from esg_xl.jobs.runs_table import read_runs

    with progress_bar("Generating") as progress:
        batch = check_runs(read_runs(runs), out, overwrite, workers)
        result = batch.run(progress)
    return show_result(result, as_json)
