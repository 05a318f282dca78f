"""esg-xl explain, cte, exclusion-ratio and scenario-reserves"""

from typing import Any

import click

from esg_xl.cli import options
from esg_xl.cli.options import json_option, open_given_set, read_options
from esg_xl.cli.show import progress_bar, show_json, show_warnings

_tab_option = click.option("--tab", metavar="NAME", help="Which tab, if the workbook has several.")
_overwrite_option = click.option("--overwrite", is_flag=True, help="Replace the file if it exists.")
_page_options = options.group(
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
def explain_command(old: str, new: str, out: str | None, as_json: bool, **flags: Any) -> None:
    """Explain why the NEW set's interest rates differ from the OLD set's."""
    from esg_xl.jobs.valuation import explain_words as words
    from esg_xl.jobs.valuation.explain_page import explain_sets
    from esg_xl.jobs.valuation.remaking import remade_from_manifest

    sources = [remade_from_manifest(path) or open_given_set(path, flags) for path in (old, new)]
    page = {"title": flags["title"], "overwrite": flags["overwrite"]}
    with progress_bar("Explaining") as progress:
        found = explain_sets(sources[0], sources[1], out, progress=progress, **page)
    show_warnings(found.warnings)
    if as_json:
        show_json(found.to_json())
    else:
        order = [words.ORDER] if found.steps else []
        _show("\n".join(words.summary(found)), *words.tables(found), *order, page=out)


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
def cte_command(results: str, scenarios: str | None, as_json: bool, **flags: Any) -> None:
    """Show the CTE, VaR and standard error of results with a row per scenario."""
    from esg_xl.files.imports.results.amounts import results_in
    from esg_xl.files.imports.results.layout import open_table
    from esg_xl.jobs.valuation.cte import tails_of
    from esg_xl.jobs.valuation.cte_page import write_tails

    about_the_set = ("set_step", "set_suffix", "set_rates", "growth_factors")
    if scenarios is None and (idle := [name for name in about_the_set if flags[name]]):
        raise click.UsageError(f"--{idle[0].replace('_', '-')} describes a set. Add --set.")
    source = None if scenarios is None else open_given_set(scenarios, flags)
    found = tails_of(
        results_in(open_table(results, flags["tab"]), flags["column"]),
        flags["level"],
        smaller_is_worse=flags["smaller_is_worse"],
        source=source,
        subsets_file=flags["subsets_file"],
    )
    write_tails(found, flags["out"], source, title=flags["title"], overwrite=flags["overwrite"])
    show_warnings(found.warnings)
    if as_json:
        show_json(found.to_json())
    else:
        tails = [found.tail_table(name, brief=True) for name in found.by_column if found.paths]
        _show(found.table(), *found.subset_tables(), *tails, page=flags["out"])


@click.command("exclusion-ratio")
@click.argument("results")
@click.option("--benefits", required=True, metavar="C", help="Their present value in scenario 9.")
@click.option("--limit", default="6%", metavar="RATE", help="It passes if under this. Default: 6%.")
@click.option("--column", metavar="NAME", help="The reserves, if there are several columns.")
@_tab_option
@json_option
def exclusion_ratio_command(
    results: str, benefits: str, limit: str, column: str | None, tab: str | None, as_json: bool
) -> int:
    """Take VM-20's stochastic exclusion ratio test, from the 16 scenarios' reserves."""
    from esg_xl.files.imports.results.amounts import results_in
    from esg_xl.files.imports.results.layout import open_table
    from esg_xl.jobs.valuation.exclusion import exclusion_test

    reserves = results_in(open_table(results, tab), [] if column is None else [column])
    test = exclusion_test(reserves, benefits, limit)
    show_warnings(test.warnings)
    if as_json:
        show_json(test.to_json())
    else:
        _show(test.table(), test.verdict())
    return 0 if test.found.passes else 1


@click.command("scenario-reserves")
@click.argument("assets")
@click.option("--set", "scenarios", required=True, metavar="SET", help="The set that was run.")
@click.option("--out", required=True, metavar="RESULTS", help="A .csv or .xlsx file, for cte.")
@_tab_option
@_overwrite_option
@read_options
@json_option
def scenario_reserves_command(
    assets: str, scenarios: str, out: str, as_json: bool, **flags: Any
) -> None:
    """Work out VM-20 scenario reserves. ASSETS: a row per scenario, a column per year from 0."""
    from esg_xl.files.imports.results.assets import assets_in
    from esg_xl.files.imports.results.layout import open_table
    from esg_xl.jobs.valuation.scenario_reserves import METHOD, reserves_of, save_reserves

    projected, source = (
        assets_in(open_table(assets, flags["tab"])),
        open_given_set(scenarios, flags),
    )
    found = reserves_of(projected, source)
    path = save_reserves(found, out, projected, source, flags["overwrite"])
    show_warnings(found.warnings)
    if as_json:
        show_json({"results": str(path)} | found.to_json())
    else:
        click.echo(f"{found.summary()}\n{METHOD}\nThe reserves are in {path}.")


def _show(*parts: object, page: str | None = None) -> None:
    click.echo("\n\n".join(map(str, [*parts, *([f"The page is in {page}."] if page else [])])))
