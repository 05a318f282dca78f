"""The commands that run a model or list its parameters: generate, fsm and params."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import click

from esg_xl.cli.options import (
    Decorator,
    Flag,
    inputs_from,
    json_option,
    model_option,
    options_of,
    output_options,
)
from esg_xl.cli.show import progress_bar, show_json, show_result
from esg_xl.jobs.academy.options import AcademyInputs
from esg_xl.jobs.cluster_choice import USUAL_WAIT_IN_SECONDS, Cluster, chosen_cluster
from esg_xl.jobs.fsm.options import FsmInputs
from esg_xl.jobs.options import ModelInputs
from esg_xl.jobs.output import OutputInputs

if TYPE_CHECKING:
    from esg_xl.jobs.write import WrittenSet


_scheduler_option: Decorator = click.option(
    "--scheduler",
    metavar="ADDRESS",
    help="Generate on the Dask cluster at this address. A cluster writes only Parquet.",
)
_wait_option: Decorator = click.option(
    "--wait-for-workers",
    metavar="SECONDS",
    help=f"How long the cluster may have no workers. The default is {USUAL_WAIT_IN_SECONDS}.",
)


@click.command("generate")
@output_options()
@options_of(AcademyInputs)
@_scheduler_option
@_wait_option
@json_option
def generate_command(
    out: str,
    overwrite: bool,
    scheduler: str | None,
    wait_for_workers: str | None,
    as_json: bool,
    **flags: Flag,
) -> int:
    """Write the Academy generator's scenarios to a folder."""
    written = _generate(
        AcademyInputs, flags, out, overwrite, chosen_cluster(scheduler, wait_for_workers)
    )
    return show_result(written, as_json)


@click.command("fsm")
@output_options()
@options_of(FsmInputs)
@_scheduler_option
@_wait_option
@json_option
def fsm_command(
    out: str,
    overwrite: bool,
    scheduler: str | None,
    wait_for_workers: str | None,
    as_json: bool,
    **flags: Flag,
) -> int:
    """Write the CAS/SOA Financial Scenario Model's paths to a folder."""
    from esg_xl.jobs.fsm.starting_curve import starting_curve_table
    from esg_xl.models.fsm.generator import FsmGenerator
    from esg_xl.models.fsm.settings import FsmSettings

    written = _generate(
        FsmInputs, flags, out, overwrite, chosen_cluster(scheduler, wait_for_workers)
    )
    exit_code = show_result(written, as_json)
    run = written.manifest.info.run
    if isinstance(run, FsmSettings) and run.market_yields and not as_json:
        click.echo(f"\n{starting_curve_table(FsmGenerator(run))}")
    return exit_code


def _generate(
    table: type[ModelInputs],
    flags: Mapping[str, Flag],
    out: str,
    overwrite: bool,
    cluster: Cluster | None,
) -> "WrittenSet":
    from esg_xl.jobs.generate import generate_set

    with progress_bar("Generating") as progress:
        return generate_set(
            inputs_from(table, flags),
            inputs_from(OutputInputs, flags),
            out,
            cluster=cluster,
            overwrite=overwrite,
            progress=progress,
        )


@click.command("params")
@click.option(
    "--from",
    "workbook",
    metavar="WORKBOOK",
    help="Take the parameters from an esg-xl workbook, or from the Academy's.",
)
@model_option
@json_option
def params_command(workbook: str | None, model: str, as_json: bool) -> None:
    """Print every parameter, as TOML that --params reads."""
    from esg_xl.files.parameter_file import parameters_toml
    from esg_xl.jobs.models import model_kind

    table = model_kind(model).parameters
    values = table.defaults()
    notes: list[str] = []
    if workbook is not None:
        from esg_xl.excel.actions.run import workbook_parameters

        table, values, notes = workbook_parameters(workbook)
        click.echo("\n".join(notes), err=True)
    if as_json:
        show_json(values)
    else:
        click.echo(parameters_toml(table, values, notes), nl=False)
