"""esg-xl params"""

import click

from esg_xl.cli.options import json_option, model_option
from esg_xl.cli.show import show_json
from esg_xl.files.parameter_file import parameters_toml


@click.command("params")
@click.option(
    "--from", "workbook", metavar="WORKBOOK", help="Take them from the Academy's workbook, or ours."
)
@model_option
@json_option
def params_command(workbook: str | None, model: str, as_json: bool) -> None:
    """Print every parameter, as TOML that --params reads."""
    from esg_xl.jobs.models import model_kind

    kind = model_kind(model)
    table, values = kind.parameters, kind.parameters.defaults()
    notes: list[str] = []
    if workbook is not None:
        from esg_xl.excel.actions.run import workbook_parameters

        table, values, notes = workbook_parameters(workbook)
        click.echo("\n".join(notes), err=True)
    if as_json:
        show_json(values)
    else:
        click.echo(parameters_toml(table, values, notes), nl=False)
