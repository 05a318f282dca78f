"""Results go to standard output; progress and warnings to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from esg_xl.core.errors import EsgError
from esg_xl.core.json_types import Json
from esg_xl.core.notices import Notice

if TYPE_CHECKING:
    from esg_xl.core.result import Result
    from esg_xl.numerics.parallel import Progress


def show_json(result: Json) -> None:
    """Print JSON. A figure that is not defined becomes null, since JSON has no NaN."""
    plain = json.loads(json.dumps(result), parse_constant=lambda _: None)
    click.echo(json.dumps(plain, indent=2))


def show_result(result: "Result", as_json: bool) -> int:
    """Print a job's result, with its notes and warnings, and return the command's exit code."""
    show_notices(result.all_notices())
    if as_json:
        show_json(result.to_json())
    else:
        for block in result.blocks():
            click.echo(str(block))
    return 1 if result.has_failed() else 0


def show_notices(notices: Iterable["Notice"]) -> None:
    """Print notes and warnings on standard error."""
    for notice in notices:
        show_notice(notice)


def show_notice(notice: "Notice") -> None:
    """Print one note or warning on standard error."""
    click.echo(notice.labelled(), err=True)


def show_error(error: EsgError) -> None:
    """Print the error that ended a command on standard error."""
    click.echo(f"Error: {error}", err=True)


@contextmanager
def progress_bar(label: str) -> Iterator["Progress | None"]:
    """Show a progress bar on a terminal. In a log file or a pipe, show nothing."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
