"""Flags that several commands share. Values stay text, for the jobs to check."""

from collections.abc import Callable, Mapping
from typing import Any, TypeVar

import click

F = TypeVar("F", bound=Callable[..., Any])


def group(*options: Callable[[F], F]) -> Callable[[F], F]:
    def decorate(command: F) -> F:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


def given(flags: Mapping[str, Any]) -> dict[str, Any]:
    """The flags that the user gave, so that each default stands in one place: the job."""
    return {name: value for name, value in flags.items() if value not in (None, ())}


json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
history_option = click.option(
    "--history", multiple=True, metavar="FILE", help="Rates that extend the built-in history."
)
workers_option = click.option("--workers", metavar="N", help="Threads. Default: all cores.")
step_option = click.option(
    "--step", metavar="STEP", help="monthly, quarterly, semiannual or annual."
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
    click.option("--digits", default="5", metavar="N", help="Decimals, 1 to 12. Default: 5."),
    click.option("--suffix", default="", metavar="TEXT", help="Goes before each file name's dot."),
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
