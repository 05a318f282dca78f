"""esg-xl explain, cte, exclusion-ratio and scenario-reserves"""

import click

from esg_xl.cli.options import Flag, SetFlags, group, json_option, read_options
from esg_xl.cli.show import progress_bar, show_result

_tab_option = click.option("--tab", metavar="NAME", help="Which tab, if the workbook has several.")
_overwrite_option = click.option("--overwrite", is_flag=True, help="Replace the file if it exists.")
_page_options = group(
    click.option("--out", metavar="FILE", help="Also write a page with charts: .html or .xlsx."),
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
    """Explain why the NEW set's interest rates differ from the OLD set's."""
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
@click.option("--level", default="70", metavar="P", help="Like 70 (the default), 70% or 0.7.")
@click.option("--column", multiple=True, metavar="NAME", help="Default: every column of amounts.")
@_tab_option
@click.option("--smaller-is-worse", is_flag=True, help="For a surplus: take the smallest values.")
@click.option("--set", "scenarios", metavar="SET", help="The set that was run, to show its tail.")
@click.option("--subsets-file", metavar="FILE", help="The subsets to show beside all 10,000.")
@_page_options
@read_options
@json_option
def cte_command(
    results: str,
    level: str,
    column: tuple[str, ...],
    tab: str | None,
    smaller_is_worse: bool,
    scenarios: str | None,
    subsets_file: str | None,
    out: str | None,
    title: str | None,
    overwrite: bool,
    as_json: bool,
    **set_flags: Flag,
) -> int:
    """Show the CTE, VaR and standard error of results with a row per scenario."""
    from esg_xl.files.imports.results.amounts import results_in
    from esg_xl.files.imports.results.opening import Wanted, open_table
    from esg_xl.jobs.valuation.cte import tails_of
    from esg_xl.jobs.valuation.cte_page import write_tails

    source = None
    if scenarios is not None:
        source = SetFlags.from_flags(set_flags).open(scenarios)
    else:
        for name, value in set_flags.items():
            if value:
                raise click.UsageError(f"--{name.replace('_', '-')} describes a set. Add --set.")
    amounts = results_in(open_table(results, tab, Wanted.RESULTS, column), column)
    tails = tails_of(
        amounts, level, smaller_is_worse=smaller_is_worse, source=source, subsets_file=subsets_file
    )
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
@click.option("--limit", default="6%", metavar="RATE", help="It passes if under this. Default: 6%.")
@click.option("--column", metavar="NAME", help="The reserves, if there are several columns.")
@_tab_option
@json_option
def exclusion_ratio_command(
    results: str, benefits: str, limit: str, column: str | None, tab: str | None, as_json: bool
) -> int:
    """Take VM-20's stochastic exclusion ratio test.

    RESULTS has the adjusted deterministic reserve of each of the 16 exclusion test scenarios, from
    your projection system. Do not use the output of scenario-reserves, which is another reserve.
    """
    from esg_xl.files.imports.results.amounts import results_in
    from esg_xl.files.imports.results.opening import Wanted, open_table
    from esg_xl.jobs.valuation.exclusion import exclusion_test

    table = open_table(results, tab, Wanted.EXCLUSION_RESERVES)
    reserves = results_in(table, [] if column is None else [column])
    return show_result(exclusion_test(reserves, benefits, limit), as_json)


@click.command("scenario-reserves")
@click.argument("assets")
@click.option("--set", "scenarios", required=True, metavar="SET", help="The set that was run.")
@click.option("--out", required=True, metavar="RESULTS", help="A .csv or .xlsx file, for cte.")
@_tab_option
@_overwrite_option
@read_options
@json_option
def scenario_reserves_command(
    assets: str,
    scenarios: str,
    out: str,
    tab: str | None,
    overwrite: bool,
    as_json: bool,
    **set_flags: Flag,
) -> int:
    """Work out VM-20 scenario reserves. ASSETS: a row per scenario, a column per year from 0.

    These reserves are for cte. They are not the inputs of the exclusion test.
    """
    from esg_xl.files.imports.results.assets import assets_in
    from esg_xl.files.imports.results.opening import Wanted, open_table
    from esg_xl.jobs.valuation.scenario_reserves import reserves_of, save_reserves

    projected = assets_in(open_table(assets, tab, Wanted.ASSETS))
    source = SetFlags.from_flags(set_flags).open(scenarios)
    reserves = save_reserves(reserves_of(projected, source), out, projected, source, overwrite)
    return show_result(reserves, as_json)
