"""Results go to standard output; progress and warnings to standard error."""

import json
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import click

from esg_xl.core.errors import EsgError
from esg_xl.core.notices import Level, Notice

if TYPE_CHECKING:
    from esg_xl.core.result import Result
    from esg_xl.jobs.write import WrittenSet
    from esg_xl.numerics.parallel import Progress
    from esg_xl.scenarios.source import ScenarioSource


def show_json(result: object) -> None:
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


def show_warnings(warnings: Iterable[str]) -> None:
    for warning in warnings:
        show_notice(warning if isinstance(warning, Notice) else Notice("", Level.WARNING, warning))


def write_and_show(
    source: "ScenarioSource", flags: Mapping[str, Any], label: str, aside: bool = False
) -> None:
    from esg_xl.cli.options import inputs_from
    from esg_xl.jobs.convert import convert_set
    from esg_xl.jobs.output import OutputInputs

    with progress_bar(label) as progress:
        written = convert_set(
            source,
            inputs_from(OutputInputs, flags),
            flags["out"],
            overwrite=flags["overwrite"],
            progress=progress,
        )
    show_warnings(w for w in written.warnings if w not in source.info.warnings)
    click.echo("\n".join(map(str, written.blocks())), err=True)


def show_written(written: "WrittenSet", as_json: bool) -> None:
    show_result(written, as_json)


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
