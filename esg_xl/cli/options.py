"""Flags that several commands share. Values stay text, for the jobs to check."""

from collections.abc import Callable, Mapping
from inspect import signature
from typing import TYPE_CHECKING, Any, TypeVar

import click

if TYPE_CHECKING:
    from esg_xl.core.scenarios import ScenarioSource

T = TypeVar("T")
F = TypeVar("F", bound=Callable[..., Any])


def group(*options: Callable[[F], F]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def inputs_from(kind: type[T], flags: Mapping[str, Any]) -> T:
    """A job's inputs from the flags given, so that each default stands in one place: the job."""
    names = signature(kind).parameters
    return kind(**{n: v for n, v in flags.items() if n in names and v not in (None, ())})


def open_given_set(path: str, flags: Mapping[str, Any]) -> "ScenarioSource":
    """The set, read as `read_options` say."""
    from esg_xl.jobs.read import open_source

    return open_source(
        path,
        step=flags["set_step"],
        suffix=flags["set_suffix"],
        rates=flags["set_rates"],
        growth_factors=flags["growth_factors"],
    )


json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
history_option = click.option(
    "--history", multiple=True, metavar="FILE", help="Rates that extend the built-in history."
)
workers_option = click.option("--workers", metavar="N", help="Threads. Default: all cores.")
step_option = click.option(
    "--step", metavar="STEP", help="monthly, quarterly, semiannual or annual."
)

series_option = click.option(
    "--series", multiple=True, metavar="LIST", help="Only these series, like UST_20y,US."
)

read_options = group(
    click.option("--set-step", metavar="STEP", help="The set's time step, if nothing shows it."),
    click.option("--set-suffix", metavar="TEXT", help="Which set, if the folder holds several."),
    click.option("--set-rates", metavar="KIND", help="bond or spot, if the set has no manifest."),
    click.option("--growth-factors", is_flag=True, help="The funds hold monthly growth factors."),
)

parameter_options = group(
    click.option("--params", metavar="FILE", help="A TOML file, as `esg-xl params` prints."),
    click.option("--set", multiple=True, metavar="NAME=VALUE", help="Change a parameter."),
)

output_options = group(
    click.option("--out", required=True, metavar="DIR", help="The folder for the files."),
    click.option(
        "--files",
        default="separate",
        metavar="LIST",
        help="Any of separate (the default), single, draws, econsml, parquet, xlsx.",
    ),
    click.option("--digits", metavar="N", help="1 to 12. Default: 5, or a read set's own."),
    click.option("--suffix", default="", metavar="TEXT", help="Goes before each file name's dot."),
    click.option("--comment", default="", metavar="TEXT", help="A note to keep with the set."),
    click.option("--overwrite", is_flag=True, help="Replace the set that is in the folder."),
)

academy_options = group(
    click.option("--start", metavar="MONTH", help="Like 202512. Default: the history's latest."),
    click.option("--years", metavar="N", help="1 to 150. Default: 30."),
    click.option("--scenarios", metavar="N", help="The first N. Default: 10,000."),
    click.option("--subset", metavar="SIZE", help="A picked subset: 1000, 500, 200 or 50."),
    click.option("--subsets-file", metavar="FILE", help="Take the subset from a saved list."),
    click.option("--numbers", metavar="LIST", help="These scenarios, like 1,5,20-29."),
    click.option("--exclusion-test", is_flag=True, help="The 16 exclusion test scenarios."),
    click.option("--deterministic", is_flag=True, help="Exclusion test scenario 12 alone."),
    click.option("--new-york", is_flag=True, help="The seven of New York Regulation 126."),
    click.option("--new-york-floor", metavar="FLOOR", help="parallel (default) or proportionate."),
    click.option("--new-york-variant", metavar="NAME", help="original (default) or 2025."),
    step_option,
    click.option("--rates", metavar="KIND", help="bond (the default) or spot."),
    click.option("--curve", metavar="TEN,RATES", help="The starting curve, 3 months to 30 years."),
    click.option("--mrp", metavar="RATE", help="Override the mean reversion point, like 5.5%."),
    click.option("--mrp-formula", metavar="NAME", help="naic (the default) or academy."),
    history_option,
    parameter_options,
    click.option("--rng", metavar="NAME", help="academy (the default) or philox."),
    click.option("--seed", metavar="N", help="The seed for philox. Default: 0."),
    workers_option,
)
