"""The command line: parse the flags, call a job, and show its result.

Exit 0: done. 1: a check, comparison or verification failed. 2: bad input. 130: stopped by the user.
"""

import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from esg_xl.cli import show
from esg_xl.cli.repeated_flags import check_repeated_flags
from esg_xl.core.errors import Cancelled, EsgError
from esg_xl.core.short_process import tune_for_one_job
from esg_xl.core.version import VERSION

_BAD_INPUT = 2
_STOPPED = 130

# Each command's module in this package, which loads only when the command is used.
_COMMANDS = {
    "install": "install",
    "uninstall": "install",
    "workbook": "workbook",
    "panel": "panel",
    "run": "workbook",
    "doctor": "install",
    "generate": "generate",
    "batch": "batch",
    "verify": "sets",
    "mrp": "history",
    "curve": "history",
    "history": "history",
    "params": "generate",
    "convert": "sets",
    "stats": "analysis",
    "check": "analysis",
    "compare": "analysis",
    "pick": "sets",
    "sensitivity": "analysis",
    "report": "analysis",
    "explain": "valuation",
    "cte": "valuation",
    "exclusion-ratio": "valuation",
    "scenario-reserves": "valuation",
    "fsm": "generate",
}


class _Commands(click.Group):
    """All the commands. Each is imported on first use, and its flags are checked for repeats."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = import_module(f"esg_xl.cli.{_COMMANDS[cmd_name]}")
        command: click.Command = getattr(module, f"{cmd_name.replace('-', '_')}_command")
        return command

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command is not None:
            show.show_notices(check_repeated_flags(command, arguments))
        return name, command, arguments


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="esg-xl")
def _esg_xl() -> None:
    """Economic scenarios for US life actuaries."""


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    try:
        # Left to itself on Windows, click would expand the % of 5.5% and any * in a suffix.
        exit_code = _esg_xl.main(
            arguments, "esg-xl", standalone_mode=False, windows_expand_args=False
        )
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except click.ClickException as error:
        show.show_error(EsgError(f"{error.format_message()} See --help.", code="usage"))
        return _BAD_INPUT
    except Cancelled as error:
        click.echo(str(error), err=True)
        return _STOPPED
    except click.Abort:
        click.echo("Stopped. No earlier result was changed.", err=True)
        return _STOPPED
    except EsgError as error:
        show.show_error(error)
        return _BAD_INPUT
    return exit_code or 0


def main() -> NoReturn:
    """Run the command on this process's command line, and exit with its code."""
    tune_for_one_job()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page lacks most characters that a folder's name can hold.
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run())
