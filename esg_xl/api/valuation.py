"""The Python door to a valuation: results read back in, and the movement between two sets.

Results are a file, a list, an array, a Series or a DataFrame. Each answer is a pandas object, whose
`attrs["warnings"]` lists the warnings.
"""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from esg_xl.analysis.reserves import DEFAULT_LIMIT
from esg_xl.api.amounts import Results, table_of
from esg_xl.api.values import Rate, StrPath
from esg_xl.files.imports.results.amounts import results_in
from esg_xl.files.imports.results.assets import assets_in
from esg_xl.jobs.read import AnySet, open_source
from esg_xl.jobs.valuation.cte import tails_of
from esg_xl.jobs.valuation.cte_page import write_tails
from esg_xl.jobs.valuation.exclusion import exclusion_test
from esg_xl.jobs.valuation.explain_page import explain_sets
from esg_xl.jobs.valuation.explain_words import summary
from esg_xl.jobs.valuation.remaking import remade_from_manifest
from esg_xl.jobs.valuation.scenario_reserves import METHOD, reserves_of, save_reserves


def cte(
    results: Results,
    *,
    level: float | str = 70,
    column: str | Iterable[str] | None = None,
    tab: str | None = None,
    smaller_is_worse: bool = False,
    set: AnySet | None = None,
    subsets_file: StrPath | None = None,
    out: StrPath | None = None,
    title: str | None = None,
    overwrite: bool = False,
) -> pd.DataFrame:
    """A row per column of results: its cte, var, standard_error and mean.

    By column, `attrs["tail"]` lists the tail's scenarios, with their rates and wealth if `set` is
    the set that was run; and `attrs["subsets"]` has each standard subset's CTE, given all 10,000.

    >>> cte({"reserve": range(1, 11)}, level=70)["cte"].to_dict()
    {'reserve': 9.0}
    """
    source = None if set is None else open_source(set)
    names = [] if column is None else [column] if isinstance(column, str | int) else list(column)
    found = tails_of(
        results_in(table_of(results, "results", tab), names),
        level,
        smaller_is_worse=smaller_is_worse,
        source=source,
        subsets_file=subsets_file,
    )
    write_tails(found, out, source, title=title, overwrite=overwrite)
    figures = {name: found.figures(name) for name in found.by_column}
    frame = pd.DataFrame.from_dict(figures, orient="index").rename_axis("column")
    frame.attrs = {
        "warnings": list(found.warnings),
        "caveat": found.caveat,
        "tail": {name: list(found.tail_rows(name)) for name in found.by_column},
        "subsets": {name: evidence.to_json() for name, evidence in found.subsets.items()},
    }
    return frame


def exclusion_ratio(
    results: Results,
    *,
    benefits: float | str,
    limit: Rate = DEFAULT_LIMIT,
    column: str | None = None,
    tab: str | None = None,
) -> "pd.Series[Any]":
    """VM-20's test, from the 16 reserves and the present value of benefits in scenario 9.

    >>> test = exclusion_ratio([100] * 15 + [130], benefits=1000)
    >>> test["ratio"], test["scenario"], test["passes"]
    (0.03, 16, True)
    """
    reserves = results_in(table_of(results, "results", tab), [] if column is None else [column])
    figures = exclusion_test(reserves, benefits, limit).to_json()
    warnings = figures.pop("warnings")
    test = pd.Series(figures, dtype=object)
    test.attrs = {"warnings": warnings}
    return test


def scenario_reserves(
    assets: Results,
    *,
    set: AnySet,
    tab: str | None = None,
    out: StrPath | None = None,
    overwrite: bool = False,
) -> "pd.Series[float]":
    """VM-20's reserve by scenario number, from assets with a column per year from 0.

    >>> import esg_xl
    >>> scenarios = esg_xl.generate(start=202512, years=2, numbers=[7, 9])
    >>> scenario_reserves([[100, 40, 0], [100, 105, 110]], set=scenarios).to_dict()
    {7: 100.0, 9: 0.0}
    """
    projected, source = assets_in(table_of(assets, "assets", tab)), open_source(set)
    found = reserves_of(projected, source)
    if out is not None:
        save_reserves(found, out, projected, source, overwrite)
    reserves = pd.Series(found.reserves, pd.Index(found.numbers, name="scenario"), name="reserve")
    reserves.attrs = {"warnings": list(found.warnings), "method": METHOD}
    return reserves


def explain(
    old: AnySet,
    new: AnySet,
    *,
    out: StrPath | None = None,
    title: str | None = None,
    overwrite: bool = False,
) -> pd.DataFrame:
    """A row per (series, month, statistic): old, each step's effect in order, and new.

    `attrs` has the "inputs" that differ and a "summary" in sentences. `out` is an .html or .xlsx
    page with charts.

    >>> import esg_xl
    >>> old, new = (esg_xl.generate(start=m, years=1, scenarios=20) for m in (202412, 202512))
    >>> list(explain(old, new).columns)
    ['old', 'curve', 'mrp', 'parameters', 'scenarios', 'new']
    """
    before, after = (remade_from_manifest(given) or open_source(given) for given in (old, new))
    found = explain_sets(before, after, out, title=title, overwrite=overwrite)
    rows = {
        (name, month, statistic): row
        for name, months in found.effects.items()
        for month, statistics in months.items()
        for statistic, row in statistics.items()
    }
    frame = pd.DataFrame.from_dict(rows, orient="index")
    frame = frame.rename_axis(["series", "month", "statistic"])
    frame.attrs = {
        "warnings": list(found.warnings),
        "inputs": found.to_json()["inputs"],
        "summary": summary(found),
    }
    return frame
