"""A flag that takes one value and is given two. click would keep the last, and say nothing."""

from collections.abc import Iterator, Sequence

import click

from esg_xl.core.errors import InputError, shown
from esg_xl.core.notices import Notice, warning

# Someone who repeats one of these means both values, so the last alone would give a wrong result.
_MEANT_TOGETHER = (
    "--below",
    "--benefits",
    "--column",
    "--curve",
    "--equity-scenario",
    "--inflation-scenario",
    "--numbers",
    "--params",
    "--rate-scenario",
    "--shift",
    "--tab",
)


def check_repeated_flags(command: click.Command, arguments: Sequence[str]) -> Iterator[Notice]:
    """Refuse a repeated flag whose values were meant together, and warn of any other.

    The others are not refused, because a script may add a flag to override one of its defaults.
    """
    for flag, values in _repeated_flags(command, arguments):
        repeat = f"is given more than once, as {' and '.join(map(shown, values))}"
        if flag in _MEANT_TOGETHER:
            problem = f"{repeat}. Give the flag once, with all that you mean in its one value."
            raise InputError(flag, problem, code="given-twice")
        text = f"{flag} {repeat}. Only the last value, {shown(values[-1])}, is used."
        yield warning("given-twice", text)


def _repeated_flags(
    command: click.Command, arguments: Sequence[str]
) -> Iterator[tuple[str, Sequence[str]]]:
    """Yield each flag that takes one value and has different ones, with its values in order."""
    if isinstance(command, click.Group):
        if arguments and arguments[0] in command.commands:
            yield from _repeated_flags(command.commands[arguments[0]], arguments[1:])
        return
    flags = [param for param in command.params if isinstance(param, click.Option)]
    # A twin of the command, in which every flag may be repeated, shows all the values.
    twins: list[click.Parameter] = [
        click.Option([*flag.opts, str(flag.name)], multiple=True, is_flag=flag.is_flag or None)
        for flag in flags
    ]
    parsed = click.Command(command.name, params=twins).make_context(
        command.name, list(arguments), resilient_parsing=True, ignore_unknown_options=True
    )
    for flag in flags:
        values = parsed.params.get(str(flag.name)) or ()
        if len(set(values)) > 1 and not flag.multiple:
            yield flag.opts[0], values
