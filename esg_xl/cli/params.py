"""esg-xl params"""

import click

from esg_xl.academy.parameters import PARAMETERS
from esg_xl.cli.options import json_option
from esg_xl.cli.show import show_json
from esg_xl.files.parameter_file import parameters_toml


@click.command("params")
@json_option
def params_command(as_json: bool) -> None:
    """Print every parameter, as TOML that --params reads."""
    values = PARAMETERS.defaults()
    if as_json:
        show_json(values)
    else:
        click.echo(parameters_toml(PARAMETERS, values), nl=False)
