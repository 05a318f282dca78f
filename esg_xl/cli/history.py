"""The commands esg-xl mrp, esg-xl curve and esg-xl history import."""

import click

from esg_xl.cli.options import history_option, json_option
from esg_xl.cli.show import show_result
from esg_xl.jobs.history import look_up_curve, look_up_mrp


@click.command("mrp")
@click.argument("start")
@click.option(
    "--formula", default="naic", metavar="NAME", help="The formula: naic (the default) or academy."
)
@history_option
@json_option
def mrp_command(start: str, formula: str, history: tuple[str, ...], as_json: bool) -> int:
    """Show the mean reversion point for a start date."""
    return show_result(look_up_mrp(start, formula, history or None), as_json)


@click.command("curve")
@click.argument("month")
@history_option
@json_option
def curve_command(month: str, history: tuple[str, ...], as_json: bool) -> int:
    """Show a month-end Treasury curve."""
    return show_result(look_up_curve(month, history or None), as_json)


@click.group("history")
def history_command() -> None:
    """Keep the Treasury history up to date."""


@history_command.command("import")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--out", required=True, metavar="CSV", help="Your history file, which is made or extended."
)
@click.option(
    "--replace", is_flag=True, help="Where a file's rates differ from the history, use the file's."
)
@json_option
def import_command(files: tuple[str, ...], out: str, replace: bool, as_json: bool) -> int:
    """Add downloads from Treasury, FRED or the Federal Reserve to a table for --history."""
    from esg_xl.jobs.history_import import import_history

    result = import_history(files, out, replace)
    exit_code = show_result(result, as_json)
    if not as_json:
        # These lines name flags. The report does not, because the workbook shows it too.
        if result.conflicts and not replace:
            click.echo(
                "To use the files' rates for those months, add --replace. That can move the mean "
                "reversion point."
            )
        click.echo(f"The whole history is in {out}. Use it with --history.")
    return exit_code
