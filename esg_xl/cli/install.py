"""The commands install, uninstall and doctor."""

from functools import partial

import click

from esg_xl.cli.options import json_option
from esg_xl.cli.show import show_result


@click.command("install")
@click.option("--wheels", metavar="DIR", help="Install from this folder, with no network.")
@json_option
def install_command(wheels: str | None, as_json: bool) -> int:
    """Install, upgrade or repair your copy of esg-xl and its add-in."""
    from esg_xl.installer.install import install

    return show_result(install(wheels, partial(click.echo, err=True)), as_json)


@click.command("uninstall")
@json_option
def uninstall_command(as_json: bool) -> int:
    """Remove your copy of esg-xl. The rates that you imported are kept."""
    from esg_xl.installer.install import uninstall

    return show_result(uninstall(), as_json)


@click.command("doctor")
@click.argument("workbook", required=False)
@click.option("--program-only", is_flag=True, help="Check esg-xl itself, and not Excel's settings.")
@json_option
def doctor_command(workbook: str | None, program_only: bool, as_json: bool) -> int:
    """Check the installation, and say what will work in Excel.

    Name a saved WORKBOOK to check its inputs, output folder and macros too.
    """
    from esg_xl.excel.doctor import diagnose

    return show_result(diagnose(workbook, program_only), as_json)
