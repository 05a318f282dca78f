"""esg-xl generate"""

from typing import Any

import click

from esg_xl.cli.options import academy_options, given, json_option, output_options
from esg_xl.cli.show import progress_bar, show_written


@click.command("generate")
@output_options
@academy_options
@json_option
def generate_command(
    out: str, files: str, digits: str, suffix: str, overwrite: bool, as_json: bool, **flags: Any
) -> None:
    """Write the Academy generator's scenarios to a folder."""
    from esg_xl.jobs.academy_inputs import AcademyInputs, academy_source
    from esg_xl.jobs.write import parse_output, write_set

    output = parse_output(files, digits, suffix)
    source = academy_source(AcademyInputs(**given(flags)))
    with progress_bar("Generating") as progress:
        written = write_set(
            source, out, output, overwrite=overwrite, workers=flags["workers"], progress=progress
        )
    show_written(written, as_json)
