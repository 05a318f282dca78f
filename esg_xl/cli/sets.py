"""The commands that work on a stored set's files: convert, pick and verify."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from esg_xl.cli.options import (
    Flag,
    SetFlags,
    inputs_from,
    json_option,
    options_of,
    output_options,
    read_options,
    workers_option,
)
from esg_xl.cli.show import progress_bar, show_result
from esg_xl.jobs.conversion.options import ConvertInputs, PickInputs
from esg_xl.jobs.output import OutputInputs

if TYPE_CHECKING:
    from esg_xl.scenarios.source import ScenarioSource


def _open_uncounted(path: str, flags: Mapping[str, Flag]) -> "ScenarioSource":
    """Open a set at once. A GOES file's scenarios are counted while the job reads them."""
    from esg_xl.jobs.read import open_source

    return open_source(path, **asdict(SetFlags.from_flags(flags)), count_later=True)


@click.command("convert")
@click.argument("scenarios", metavar="SET")
@output_options()
@options_of(ConvertInputs)
@read_options
@json_option
def convert_command(scenarios: str, out: str, overwrite: bool, as_json: bool, **flags: Flag) -> int:
    """Write a scenario set in other formats, or with other series, years or time step."""
    from esg_xl.jobs.conversion.convert import convert_set

    with progress_bar("Converting") as progress:
        written = convert_set(
            _open_uncounted(scenarios, flags),
            inputs_from(ConvertInputs, flags),
            inputs_from(OutputInputs, flags),
            out,
            overwrite=overwrite,
            progress=progress,
        )
    return show_result(written, as_json)


@click.command("pick")
@click.argument("scenarios", metavar="SET")
@click.option("--size", required=True, metavar="K", help="How many scenarios to pick.")
@options_of(PickInputs, without=["size"])
@output_options(required=False)
@options_of(ConvertInputs)
@read_options
@json_option
def pick_command(
    scenarios: str, out: str | None, overwrite: bool, as_json: bool, **flags: Flag
) -> int:
    """Pick a representative subset, and write it as `convert` would if --out is given."""
    from esg_xl.jobs.conversion.pick import pick_subset

    with progress_bar("Picking") as progress:
        subset = pick_subset(
            _open_uncounted(scenarios, flags),
            inputs_from(PickInputs, flags),
            inputs_from(ConvertInputs, flags),
            inputs_from(OutputInputs, flags),
            out,
            overwrite=overwrite,
            progress=progress,
        )
    if subset.written is not None:
        # The result is the list of numbers, so the summary of the files goes to standard error.
        for block in subset.written.blocks():
            click.echo(str(block), err=True)
        if not as_json:
            click.echo("The scenario numbers, in the order of the files' rows:", err=True)
    return show_result(subset, as_json)


@click.command("verify")
@click.argument("folder", metavar="DIR")
@click.option(
    "--set-suffix",
    "--suffix",
    "suffix",
    metavar="TEXT",
    help="The suffix of the set, if the folder holds several.",
)
@click.option(
    "--regenerate", is_flag=True, help="Also generate the set again from its manifest, and compare."
)
@click.option("--out", metavar="DIR", help="With --regenerate, keep the new files in this folder.")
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
