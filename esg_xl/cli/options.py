"""Flags that several commands share. Their values stay text, for the jobs to check."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Protocol, TypeVar

import click

from esg_xl.cli.show import progress_bar
from esg_xl.jobs.options import Inputs, ModelInputs, Option, ValueForm
from esg_xl.jobs.output import OutputInputs

if TYPE_CHECKING:
    from esg_xl.scenarios.source import ScenarioSource

Flag = str | tuple[str, ...] | bool | None
"""What click passes for a flag: its text, the texts of a repeated flag, or whether it is on."""

CommandFunction = TypeVar("CommandFunction", bound=Callable[..., int | None])
SomeInputs = TypeVar("SomeInputs", bound=Inputs)


class Decorator(Protocol):
    """Adds one flag or several to a command's function."""

    def __call__(self, command: CommandFunction, /) -> CommandFunction: ...


def group(*decorators: Decorator) -> Decorator:
    """Return one decorator that adds all these flags, in this order."""

    def decorate(command: CommandFunction) -> CommandFunction:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def options_of(*tables: type[Inputs], without: Sequence[str] = ()) -> Decorator:
    """Return a decorator that adds a flag for each option in these tables, but those named."""
    by_name = {option.name: option for table in tables for option in table.options()}
    return group(*(_flag_for(option) for name, option in by_name.items() if name not in without))


def _flag_for(option: Option) -> Decorator:
    if option.form is ValueForm.SWITCH:
        return click.option(option.flag, is_flag=True, help=option.help)
    return click.option(
        option.flag, multiple=option.is_repeatable, metavar=option.metavar, help=option.help
    )


def _model_flag(name: str) -> Decorator:
    """Return the flag for one of the models' options, for a command that takes that one alone."""
    (option,) = (option for option in ModelInputs.options() if option.name == name)
    return _flag_for(option)


def inputs_from(table: type[SomeInputs], flags: Mapping[str, Flag]) -> SomeInputs:
    """Return the inputs of one table that the user gave among a command's flags."""
    typed = given(flags)
    values = {}
    for option in table.options():
        if option.name not in typed:
            continue
        value = typed[option.name]
        if option.form is ValueForm.NAMES and isinstance(value, tuple):
            value = joined(value)
        values[option.name] = value
    return table.from_flags(values)


def given(flags: Mapping[str, Flag]) -> dict[str, Flag]:
    """Return only the flags that the user gave, so that each default stands in the job alone."""
    return {name: value for name, value in flags.items() if value not in (None, (), False)}


def joined(repeated: Sequence[str]) -> str | None:
    """Return a flag that may be repeated, and may hold a list each time, as one list."""
    return ",".join(repeated) if repeated else None


def output_options(required: bool = True) -> Decorator:
    """Return a decorator that adds --out, --overwrite and the flags that shape a set's files."""
    return group(
        click.option("--out", required=required, metavar="DIR", help="The folder for the files."),
        options_of(OutputInputs),
        click.option(
            "--overwrite",
            is_flag=True,
            help="Overwrite the set in that folder, if it has the same suffix.",
        ),
    )


json_option: Decorator = click.option(
    "--json", "as_json", is_flag=True, help="Print the result as JSON."
)
model_option: Decorator = click.option(
    "--model", default="academy", metavar="NAME", help="The model: academy (the default) or fsm."
)
workers_option = _model_flag("workers")
history_option = _model_flag("history")
series_option = _model_flag("series")

# The flags that say how to read a set. `SetFlags` holds their values.
read_options = group(
    click.option(
        "--set-step",
        metavar="STEP",
        help="The time step of the set that is read, if its files do not show it.",
    ),
    click.option(
        "--set-suffix",
        metavar="TEXT",
        help="The suffix of the set to read, if its folder holds several sets.",
    ),
    click.option(
        "--set-rates",
        metavar="KIND",
        help="Whether the set that is read has bond or spot rates, if it has no manifest.",
    ),
    click.option(
        "--growth-factors",
        is_flag=True,
        help="Read the funds' files as monthly growth factors, and not as wealth.",
    ),
)


@dataclass(frozen=True)
class SetFlags:
    """What the flags of `read_options` say about a set that is to be read."""

    step: str | None
    suffix: str | None
    rates: str | None
    growth_factors: bool

    @classmethod
    def from_flags(cls, flags: Mapping[str, Flag]) -> "SetFlags":
        """Take these four from among a command's flags."""
        return cls(
            step=_text(flags["set_step"]),
            suffix=_text(flags["set_suffix"]),
            rates=_text(flags["set_rates"]),
            growth_factors=bool(flags["growth_factors"]),
        )

    def open(self, path: str, needs_month_0: bool = True) -> "ScenarioSource":
        """Open a set as the flags say.

        Counting the scenarios of a GOES file takes a while, so it has a progress bar.
        """
        from esg_xl.jobs.read import open_source

        with progress_bar("Opening") as progress:
            return open_source(
                path,
                step=self.step,
                suffix=self.suffix,
                rates=self.rates,
                growth_factors=self.growth_factors,
                needs_month_0=needs_month_0,
                progress=progress,
            )


def _text(flag: Flag) -> str | None:
    return flag if isinstance(flag, str) else None
