"""esg-xl explain, cte, exclusion-ratio and scenario-reserves"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import click

from esg_xl.cli.options import Flag, SetFlags, group, json_option, read_options
from esg_xl.cli.show import progress_bar, show_result

if TYPE_CHECKING:
    from esg_xl.scenarios.source import ScenarioSource

_tab_option = click.option(
    "--tab", metavar="NAME", help="The tab to read, in a workbook that has several."
)
_overwrite_option = click.option(
    "--overwrite", is_flag=True, help="Overwrite the output file if it exists."
)
_page_options = group(
    click.option("--out", metavar="FILE", help="Also write a page, as an .html or .xlsx file."),
    click.option("--title", metavar="TEXT", help="The page's title."),
    _overwrite_option,
)


@click.command("explain")
@click.argument("old")
@click.argument("new")
@_page_options
@read_options
@json_option
def explain_command(
    old: str,
    new: str,
    out: str | None,
    title: str | None,
    overwrite: bool,
    as_json: bool,
    **set_flags: Flag,
) -> int:
    """Explain how the NEW set's rates and funds differ from the OLD set's."""
    from esg_xl.jobs.valuation.explain import explain_sets
    from esg_xl.jobs.valuation.movement import remade_from_manifest

    reading = SetFlags.from_flags(set_flags)
    old_set = remade_from_manifest(old) or reading.open(old)
    new_set = remade_from_manifest(new) or reading.open(new)
    with progress_bar("Explaining") as progress:
        explanation = explain_sets(
            old_set, new_set, out, title=title, overwrite=overwrite, progress=progress
        )
    return show_result(explanation, as_json)


@click.command("cte")
@click.argument("results")
@click.option(
    "--level",
    multiple=True,
    default=["70"],
    metavar="P",
    help="The level, like 70 (the default), 70% or 0.7. For several levels, write 70,98.",
)
@click.option(
    "--column", multiple=True, metavar="NAME", help="A column to use. Default: all the columns."
)
@_tab_option
@click.option("--against", metavar="FILE", help="Earlier results, to show how much each CTE moved.")
@click.option("--against-tab", metavar="NAME", help="The tab that holds the earlier results.")
@click.option(
    "--smaller-is-worse", is_flag=True, help="Take the smallest results, as for a surplus."
)
@click.option("--set", "scenarios", metavar="SET", help="The set that was run, to list the tail.")
@click.option(
    "--subsets-file",
    metavar="FILE",
    help="A subset to compare with the full set's results: a file of scenario numbers, a run's "
    "ScenarioSubsets file, or the subset's own folder.",
)
@click.option("--numbers", metavar="LIST", help="A subset to compare, typed like 1,5,20-29.")
@_page_options
@read_options
@json_option
def cte_command(
    results: str,
    level: tuple[str, ...],
    column: tuple[str, ...],
    tab: str | None,
    against: str | None,
    against_tab: str | None,
    smaller_is_worse: bool,
    scenarios: str | None,
    subsets_file: str | None,
    numbers: str | None,
    out: str | None,
    title: str | None,
    overwrite: bool,
    as_json: bool,
    **set_flags: Flag,
) -> int:
    """Show the CTE, VaR and standard error of results, and how much they moved.

    RESULTS is a CSV file or workbook with one or more results for each scenario. With several
    columns, each column's difference from the first is shown too.
    """
    from esg_xl.files.imports.results.amounts import results_in
    from esg_xl.files.imports.results.opening import Wanted, open_earlier_results, open_table
    from esg_xl.jobs.valuation.cte import tails_of
    from esg_xl.jobs.valuation.earlier_results import earlier_results_in

    _refuse_tab_without_file(against_tab, against, "--against")
    source = _open_optional_set(scenarios, set_flags)
    table = open_table(results, tab, Wanted.RESULTS, column)
    amounts = results_in(table, column)
    earlier = None
    if against is not None:
        earlier = earlier_results_in(open_earlier_results(against, against_tab, table), column)
    tails = tails_of(
        amounts,
        level,
        smaller_is_worse=smaller_is_worse,
        source=source,
        against=earlier,
        subsets_file=subsets_file,
        subset_numbers=numbers,
    )
    if out is not None or title is not None:
        from esg_xl.jobs.valuation.cte_page import write_tails

        tails = write_tails(tails, out, source, title=title, overwrite=overwrite)
    return show_result(tails, as_json)


@click.command("exclusion-ratio")
@click.argument("results")
@click.option(
    "--benefits",
    required=True,
    metavar="C",
    help="The present value of benefits in scenario 9, net of reinsurance.",
)
@click.option("--basis", default="vm-20", metavar="BASIS", help="vm-20 (the default) or vm-22.")
@click.option(
    "--limit",
    default="6%",
    metavar="RATE",
    help="The test passes if the ratio is under this limit. Default: 6%.",
)
@click.option(
    "--column",
    metavar="NAME",
    help="For vm-20, the column of reserves. For vm-22, the column with mortality unchanged.",
)
@_tab_option
@_page_options
@json_option
def exclusion_ratio_command(
    results: str,
    benefits: str,
    basis: str,
    limit: str,
    column: str | None,
    tab: str | None,
    out: str | None,
    title: str | None,
    overwrite: bool,
    as_json: bool,
) -> int:
    """Take the stochastic exclusion ratio test of VM-20 or VM-22.

    For VM-20 6.A.2, RESULTS has the adjusted deterministic reserve of each of the 16 exclusion test
    scenarios, from your projection system. Do not use the output of scenario-reserves for VM-20.

    For VM-22 7.C, RESULTS has three columns of 16 adjusted scenario reserves, with future mortality
    improvement lowered by 1%, unchanged, and raised by 1%.
    """
    from esg_xl.files.imports.results.opening import open_table
    from esg_xl.jobs.valuation.exclusion import (
        exclusion_basis,
        exclusion_test_of_table,
        write_exclusion_page,
    )

    rules = exclusion_basis(basis)
    table = open_table(results, tab, rules.wanted)
    test = exclusion_test_of_table(table, benefits, limit, rules, column)
    return show_result(write_exclusion_page(test, out, title=title, overwrite=overwrite), as_json)


@click.command("scenario-reserves")
@click.argument("assets")
@click.option("--out", required=True, metavar="RESULTS", help="The .csv or .xlsx file to write.")
@click.option(
    "--basis", default="vm-20", metavar="BASIS", help="vm-20 (the default), vm-21 or vm-22."
)
@click.option(
    "--set",
    "scenarios",
    metavar="SET",
    help="The set that the assets were projected on. Only vm-20 needs it.",
)
@click.option(
    "--earned-rates",
    metavar="FILE",
    help="For vm-21 and vm-22, each scenario's net asset earned rate in each year from 1.",
)
@click.option("--earned-rates-tab", metavar="NAME", help="The tab that holds the earned rates.")
@click.option(
    "--cash-value",
    metavar="AMOUNT",
    help="For vm-21 and vm-22, the cash surrender value at the valuation date.",
)
@click.option(
    "--pimr",
    metavar="AMOUNT",
    help="For vm-21 and vm-22, the pre-tax interest maintenance reserve. Default: 0.",
)
@click.option("--column", metavar="NAME", help="The column of assets, in a table in long form.")
@_tab_option
@_overwrite_option
@read_options
@json_option
def scenario_reserves_command(
    assets: str,
    out: str,
    basis: str,
    scenarios: str | None,
    earned_rates: str | None,
    earned_rates_tab: str | None,
    cash_value: str | None,
    pimr: str | None,
    column: str | None,
    tab: str | None,
    overwrite: bool,
    as_json: bool,
    **set_flags: Flag,
) -> int:
    """Calculate scenario reserves under VM-20, VM-21 or VM-22, to give to cte.

    ASSETS has each scenario's starting assets, and its assets at every year-end. It may have a row
    per scenario, a column per scenario, or a row per scenario and time. Times may be monthly or
    quarterly. If there is a Segment column, the segments are added.

    These reserves are not the inputs of VM-20's exclusion test.
    """
    from esg_xl.files.imports.results.assets import assets_in
    from esg_xl.files.imports.results.opening import Wanted, open_table
    from esg_xl.jobs.valuation.scenario_reserves import reserves_of, save_reserves

    _refuse_tab_without_file(earned_rates_tab, earned_rates, "--earned-rates")
    projected = assets_in(open_table(assets, tab, Wanted.ASSETS), column)
    source = _open_optional_set(scenarios, set_flags)
    rates = None
    if earned_rates is not None:
        wanted = Wanted.EARNED_RATES
        rates = open_table(earned_rates, earned_rates_tab, wanted, tab_field="earned_rates_tab")
    reserves = reserves_of(
        projected, source, basis=basis, earned_rates=rates, cash_value=cash_value, pimr=pimr
    )
    return show_result(save_reserves(reserves, out, source, overwrite), as_json)


def _open_optional_set(
    scenarios: str | None, set_flags: Mapping[str, Flag]
) -> "ScenarioSource | None":
    if scenarios is not None:
        return SetFlags.from_flags(set_flags).open(scenarios)
    for name, value in set_flags.items():
        if value:
            raise click.UsageError(f"--{name.replace('_', '-')} describes a set. Add --set.")
    return None


def _refuse_tab_without_file(tab: str | None, file: str | None, flag: str) -> None:
    if tab is not None and file is None:
        raise click.UsageError(f"{flag}-tab names a tab of the {flag} file. Add {flag}.")
