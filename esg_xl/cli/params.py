"""esg-xl params"""

import click

from esg_xl.cli.options import json_option, model_option
from esg_xl.cli.show import show_json
from esg_xl.files.parameter_file import parameters_toml


@click.command("params")
@click.option(
    "--from", "workbook", metavar="WORKBOOK", help="Take them from the Academy's workbook."
)
@model_option
@json_option
def params_command(workbook: str | None, model: str, as_json: bool) -> None:
    """Print every parameter, as TOML that --params reads."""
    from esg_xl.jobs.models import model_kind

    kind = model_kind(model)
    values, notes = kind.parameters.defaults(), []
    if workbook is not None:
        if kind.name != "academy":
            raise click.UsageError("--from reads the Academy's workbook, so takes no --model.")
        from esg_xl.files.academy_workbook import read_academy_parameters
        from esg_xl.files.saved_workbook import SavedWorkbook

        imported = read_academy_parameters(SavedWorkbook(workbook))
        values, notes = values | imported.values, imported.notes
        click.echo("\n".join(notes), err=True)
    if as_json:
        show_json(values)
    else:
        click.echo(parameters_toml(kind.parameters, values, notes), nl=False)
