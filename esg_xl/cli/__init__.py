"""The command line: parse, call a job, show the result.

Exit 0: done. 1: a check, comparison or verification failed. 2: bad input. 130: stopped by the user.
"""

import io
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

import click

from esg_xl.cli import show
from esg_xl.core.errors import Cancelled, EsgError
from esg_xl.core.short_process import tune_for_one_job
from esg_xl.core.version import VERSION

# Command -> its module in this package, which loads only when the command is used.
_COMMANDS = {
    "install": "install",
    "uninstall": "install",
    "workbook": "workbook",
    "run": "workbook",
    "doctor": "install",
    "generate": "generate",
    "batch": "batch",
    "verify": "verify",
    "mrp": "history",
    "curve": "history",
    "history": "history",
    "params": "params",
    "convert": "convert",
    "stats": "analysis",
    "check": "analysis",
    "compare": "analysis",
    "pick": "analysis",
    "sensitivity": "analysis",
    "report": "analysis",
    "explain": "valuation",
    "cte": "valuation",
    "exclusion-ratio": "valuation",
    "scenario-reserves": "valuation",
    "fsm": "fsm",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = import_module(f"esg_xl.cli.{_COMMANDS[cmd_name]}")
        command: click.Command = getattr(module, f"{cmd_name.replace('-', '_')}_command")
        return command


@click.group(cls=_LazyGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(VERSION, prog_name="esg-xl")
def _esg_xl() -> None:
    """Economic scenarios for US life actuaries."""


def run(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit code."""
    try:
        # Left to itself on Windows, click would expand the % of 5.5% and any * in a suffix.
        code = _esg_xl.main(arguments, "esg-xl", standalone_mode=False, windows_expand_args=False)
    except click.exceptions.NoArgsIsHelpError as error:
        click.echo(error.format_message())
        return 0
    except click.ClickException as error:
        return _fail(f"Error: {error.format_message()} See --help.", 2)
    except Cancelled as error:
        return _fail(str(error), 130)
    except click.Abort:
        return _fail("Stopped. No earlier result was changed.", 130)
    except EsgError as error:
        show.show_error(error)
        return 2
    return code or 0


def _fail(message: str, code: int) -> int:
    click.echo(message, err=True)
    return code


def main() -> NoReturn:
    tune_for_one_job()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows code page lacks most characters that a folder's name can hold.
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run())
