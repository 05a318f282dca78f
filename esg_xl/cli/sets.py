"""The commands that work on a stored set's files: convert and verify."""

import click

from esg_xl.cli.options import (
    Flag,
    SetFlags,
    inputs_from,
    joined,
    json_option,
    output_options,
    read_options,
    series_option,
    workers_option,
)
from esg_xl.cli.show import progress_bar, show_result
from esg_xl.jobs.output import OutputInputs


@click.command("convert")
@click.argument("scenarios", metavar="SET")
@output_options()
@series_option
@click.option("--numbers", metavar="LIST", help="Only these scenarios, like 1,5,20-29.")
@click.option("--start", metavar="MONTH", help="The start date, if the set does not show it.")
@read_options
@workers_option
@json_option
def convert_command(
    scenarios: str,
    out: str,
    overwrite: bool,
    series: tuple[str, ...],
    numbers: str | None,
    start: str | None,
    workers: str | None,
    as_json: bool,
    **flags: Flag,
) -> int:
    """Write a scenario set in other formats."""
    from esg_xl.jobs.convert import convert_set
    from esg_xl.scenarios.numbering import parse_numbers

    source = SetFlags.from_flags(flags).open(scenarios).only(joined(series)).starting(start)
    if numbers is not None:
        source = source.select(parse_numbers(numbers))
    with progress_bar("Converting") as progress:
        written = convert_set(
            source,
            inputs_from(OutputInputs, flags),
            out,
            overwrite=overwrite,
            workers=workers,
            progress=progress,
        )
    return show_result(written, as_json)


@click.command("verify")
@click.argument("folder", metavar="DIR")
@click.option(
    "--set-suffix", "--suffix", "suffix", metavar="TEXT", help="Which set, if there are several."
)
@click.option("--regenerate", is_flag=True, help="Also remake the set from its manifest alone.")
@click.option("--out", metavar="DIR", help="Keep the remade set in this folder.")
@workers_option
@json_option
def verify_command(
    folder: str,
    suffix: str | None,
    regenerate: bool,
    out: str | None,
    workers: str | None,
    as_json: bool,
) -> int:
    """Check that a set's files are as its manifest says.

    DIR is a set's folder. If it is a batch's folder, each set in it is checked.
    """
    from esg_xl.jobs.verify import verify_set

    with progress_bar("Verifying") as progress:
        verification = verify_set(
            folder,
            suffix=suffix,
            regenerate=regenerate,
            out=out,
            workers=workers,
            progress=progress,
        )
    return show_result(verification, as_json)
