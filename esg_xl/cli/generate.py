"""esg-xl generate"""

from typing import Any

import click

from esg_xl.cli.options import academy_options, inputs_from, json_option, output_options
from esg_xl.cli.show import write_and_show


@click.command("generate")
@output_options
@academy_options
@json_option
def generate_command(**flags: Any) -> None:
    """Write the Academy generator's scenarios to a folder."""
    from esg_xl.jobs.academy_inputs import AcademyInputs, academy_source

    write_and_show(academy_source(inputs_from(AcademyInputs, flags)), flags, "Generating")
