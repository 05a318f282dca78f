"""A valuation from Python: results read back in, and the movement between two sets.

Results are a file, a list, an array, a Series or a DataFrame. Each answer is a pandas object, whose
`attrs["warnings"]` and `attrs["notes"]` list the warnings and notes.
"""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from esg_xl.analysis.reserves import DEFAULT_LIMIT
from esg_xl.analysis.tail import level_label
from esg_xl.api.frames import show_in_frame
from esg_xl.api.values import Rate
from esg_xl.core.errors import InputError
from esg_xl.core.values import StrPath
from esg_xl.files.imports.results.amounts import results_in
from esg_xl.files.imports.results.assets import assets_in
from esg_xl.files.imports.results.layout import HeadedTable
from esg_xl.files.imports.results.opening import Wanted, open_earlier_results, open_table
from esg_xl.files.tables.reading import CellTable
from esg_xl.files.tables.xlsx.cells import Grid
from esg_xl.jobs.read import AnySet, open_source
from esg_xl.jobs.valuation.cte import MANUAL, Tails, tails_of
from esg_xl.jobs.valuation.cte_page import write_tails
from esg_xl.jobs.valuation.earlier_results import earlier_results_in
from esg_xl.jobs.valuation.exclusion import (
    exclusion_basis,
    exclusion_test_of_table,
    write_exclusion_page,
)
from esg_xl.jobs.valuation.explain import explain_sets
from esg_xl.jobs.valuation.movement import remade_from_manifest
from esg_xl.jobs.valuation.scenario_reserves import reserves_of, save_reserves

_InMemory = pd.DataFrame | Mapping[Any, Any] | Iterable[Any]
"""Whatever pandas can make a table of."""
Results = StrPath | _InMemory
"""A file, or a value or row per scenario. An index that does not hold 0 gives the scenarios."""


def cte(
    results: Results,
    *,
    level: float | str | Iterable[float | str] = 70,
    column: str | Iterable[str] | None = None,
    tab: str | None = None,
    against: Results | None = None,
    against_tab: str | None = None,
    smaller_is_worse: bool = False,
    set: AnySet | None = None,
    subsets_file: StrPath | None = None,
    numbers: str | Iterable[int] | None = None,
    out: StrPath | None = None,
    title: str | None = None,
    overwrite: bool = False,
) -> pd.DataFrame:
    """Return a row for each column of results, with its cte, var, standard_error and mean.

    Several columns also have their "difference" from the first. With `against`, which holds earlier
    results, each row has the earlier CTE as "against", and the "change".

    `attrs["tail"]` lists the scenarios in each column's tail. It has their rates and wealth too if
    `set` is the set that was run. `attrs["subsets"]` has the CTEs of the subset that `numbers` or
    `subsets_file` gives, or else those of the standard subsets of a set of 10,000.

    With several levels, the index and those two attributes go first by level, such as 70 and 98.

    >>> cte({"reserve": range(1, 11)}, level=70)["cte"].to_dict()
    {'reserve': 9.0}
    >>> cte(range(1, 11), level=[70, 90], against=range(10))["change"].tolist()
    [1.0, 1.0]
    """
    _refuse_tab_without_table("against", against, against_tab)
    source = None if set is None else open_source(set)
    columns = _column_names(column)
    table = table_of(results, Wanted.RESULTS, tab, columns)
    amounts = results_in(table, columns)
    earlier = None
    if isinstance(against, str | os.PathLike):
        earlier = earlier_results_in(open_earlier_results(against, against_tab, table), columns)
    elif against is not None:
        earlier = earlier_results_in(_table_in_memory(against, "against"), columns)
    tails = tails_of(
        amounts,
        level,
        smaller_is_worse=smaller_is_worse,
        source=source,
        against=earlier,
        subsets_file=subsets_file,
        subset_numbers=numbers,
    )
    write_tails(tails, out, source, title=title, overwrite=overwrite)
    return _frame_of_tails(tails)


def _frame_of_tails(tails: Tails) -> pd.DataFrame:
    frames = {}
    records = {}
    subsets = {}
    for level, ctes in tails.by_level.items():
        label = float(level_label(level))
        figures = {cte.column: tails.figures(cte) for cte in ctes}
        frames[label] = pd.DataFrame.from_dict(figures, orient="index").rename_axis("column")
        records[label] = {cte.column: tails.tail_records(cte) for cte in ctes}
        subsets[label] = {name: each.figures(level) for name, each in tails.subsets.items()}
    extras: dict[str, object] = {"caveat": tails.caveat, "method": MANUAL}
    if len(frames) > 1:
        frame = pd.concat(frames, names=["level"]).drop(columns="level")
        return show_in_frame(frame, tails, extras | {"tail": records, "subsets": subsets})
    [only] = frames
    extras |= {"tail": records[only], "subsets": subsets[only]}
    return show_in_frame(frames[only], tails, extras)


def exclusion_ratio(
    results: Results,
    *,
    benefits: float | str,
    basis: str = "vm-20",
    limit: Rate = DEFAULT_LIMIT,
    column: str | None = None,
    tab: str | None = None,
    out: StrPath | None = None,
    title: str | None = None,
    overwrite: bool = False,
) -> "pd.Series[Any]":
    """Take the stochastic exclusion ratio test, and return the ratio and whether it passes.

    For "vm-20", `results` has the adjusted deterministic reserve of each of the 16 exclusion test
    scenarios, from your projection system. Do not use the results of `scenario_reserves` for that.
    For "vm-22", it has three columns of adjusted scenario reserves, and `column` names the one with
    mortality improvement unchanged.

    `benefits` is the present value of benefits in scenario 9, net of reinsurance. `out` names an
    .html or .xlsx page with every result.

    >>> test = exclusion_ratio([100] * 15 + [130], benefits=1000)
    >>> test["ratio"], test["scenario"], test["passes"]
    (0.03, 16, True)
    """
    rules = exclusion_basis(basis)
    table = table_of(results, rules.wanted, tab)
    test = exclusion_test_of_table(table, benefits, limit, rules, column)
    write_exclusion_page(test, out, title=title, overwrite=overwrite)
    return show_in_frame(pd.Series(test.figures(), dtype=object), test, {"method": test.method})


def scenario_reserves(
    assets: Results,
    *,
    basis: str = "vm-20",
    set: AnySet | None = None,
    earned_rates: Results | None = None,
    earned_rates_tab: str | None = None,
    cash_value: float | str | None = None,
    pimr: float | str | None = None,
    column: str | None = None,
    tab: str | None = None,
    out: StrPath | None = None,
    overwrite: bool = False,
) -> "pd.Series[float]":
    """Return each scenario's reserve, from its assets at years 0, 1, 2 and so on.

    "vm-20" needs the `set` that the assets were projected on. "vm-21" and "vm-22" need the
    `earned_rates` of years 1, 2, 3 and so on, and take a `cash_value` and a `pimr`.

    These reserves are for `cte`. They are not the inputs of VM-20's exclusion test. `attrs` has the
    "basis" and "method", and the name of the "set" and its "start".

    >>> import esg_xl
    >>> scenarios = esg_xl.generate(start=202512, years=2, numbers=[7, 9])
    >>> scenario_reserves([[100, 40, 0], [100, 105, 110]], set=scenarios).to_dict()
    {7: 100.0, 9: 0.0}
    """
    _refuse_tab_without_table("earned_rates", earned_rates, earned_rates_tab)
    projected = assets_in(table_of(assets, Wanted.ASSETS, tab), column)
    source = None if set is None else open_source(set)
    rates = None
    if isinstance(earned_rates, str | os.PathLike):
        wanted = Wanted.EARNED_RATES
        rates = open_table(earned_rates, earned_rates_tab, wanted, tab_field="earned_rates_tab")
    elif earned_rates is not None:
        rates = _table_in_memory(_with_years_from_1(earned_rates), "earned_rates")
    result = reserves_of(
        projected, source, basis=basis, earned_rates=rates, cash_value=cash_value, pimr=pimr
    )
    if out is not None:
        save_reserves(result, out, source, overwrite)
    reserves = pd.Series(result.reserves, pd.Index(result.numbers, name="scenario"), name="reserve")
    return show_in_frame(reserves, result, result.facts())


def _with_years_from_1(earned_rates: _InMemory) -> pd.DataFrame:
    """Return rates as a frame. Columns that the user did not name are years 1, 2, 3 and so on."""
    frame = _as_frame(earned_rates, "earned_rates")
    if isinstance(earned_rates, pd.DataFrame | Mapping):
        return frame
    return frame.set_axis(range(1, frame.shape[1] + 1), axis="columns")


def _refuse_tab_without_table(argument: str, table: Results | None, tab: str | None) -> None:
    if tab is not None and not isinstance(table, str | os.PathLike):
        problem = f"names a tab of a workbook, but {argument} is not a file. Leave it out."
        raise InputError(f"{argument}_tab", problem, code="needs-other-input")


def explain(
    old: AnySet,
    new: AnySet,
    *,
    out: StrPath | None = None,
    title: str | None = None,
    overwrite: bool = False,
) -> pd.DataFrame:
    """Return why two sets' rates and funds differ, with a row per series, month and statistic.

    The columns are old, each step's effect in order, and new. A fund's rows are in wealth. `attrs`
    has the "inputs" that differ and a "summary" in sentences. `out` names an .html or .xlsx page.

    >>> import esg_xl
    >>> old, new = (esg_xl.generate(start=m, years=1, scenarios=20) for m in (202412, 202512))
    >>> list(explain(old, new).columns)
    ['old', 'curve', 'mrp', 'parameters', 'scenarios', 'new']
    """
    old_set = remade_from_manifest(old) or open_source(old)
    new_set = remade_from_manifest(new) or open_source(new)
    explanation = explain_sets(old_set, new_set, out, title=title, overwrite=overwrite)
    rows = {}
    for name, by_month in explanation.movement.effects.items():
        for month, by_statistic in by_month.items():
            for statistic, split in by_statistic.items():
                rows[name, month, statistic] = split
    frame = pd.DataFrame.from_dict(rows, orient="index")
    frame = frame.rename_axis(["series", "month", "statistic"])
    extras = {"inputs": explanation.changed_inputs(), "summary": explanation.summary()}
    return show_in_frame(frame, explanation, extras)


def _column_names(column: str | Iterable[str] | None) -> list[str]:
    if column is None:
        return []
    if isinstance(column, Iterable) and not isinstance(column, str):
        return list(column)
    return [column]


class _FrameTable(HeadedTable):
    """A DataFrame as a table of cells, whose messages name a position and not a row of Excel's."""

    def place_of(self, row: int, column: int | None = None) -> str:
        place = f"{self.place}, position {row - 1}"
        return place if column is None else f"{place}, column {self.rows[0][column]}"


def table_of(
    results: Results, wanted: Wanted, tab: str | None, columns: Sequence[str] = ()
) -> CellTable:
    """Return results as a table of cells, so that those in memory are checked as files are."""
    if isinstance(results, str | os.PathLike):
        return open_table(results, tab, wanted, columns)
    argument = "assets" if wanted is Wanted.ASSETS else "results"
    if tab is not None:
        problem = f"names a tab of a workbook, but the {argument} are not a file. Leave it out."
        raise InputError("tab", problem, code="needs-other-input")
    return _table_in_memory(results, argument)


def _table_in_memory(results: _InMemory, argument: str) -> CellTable:
    frame = _as_frame(results, argument)
    if frame.empty:
        raise InputError(argument, "are empty. Give a row for each scenario.", code="no-rows")
    values = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    index_headings = [None if name is None else str(name) for name in frame.index.names]
    rows: Grid = [[*index_headings, *map(str, frame.columns)]]
    for label, row in zip(frame.index, values, strict=True):
        labels = label if isinstance(label, tuple) else (label,)
        rows.append([*labels, *row])
    return _FrameTable(argument, lambda: iter(rows))


def _as_frame(results: _InMemory, argument: str) -> pd.DataFrame:
    if isinstance(results, pd.DataFrame):
        return results
    if isinstance(results, pd.Series):
        return results.to_frame("value" if results.name is None else results.name)
    try:
        items = results if isinstance(results, Mapping | np.ndarray) else list(results)
        values = items.values() if isinstance(items, Mapping) else items
        if not any(map(pd.api.types.is_list_like, values)):
            return pd.Series(items, dtype=object).to_frame("value")
        return pd.DataFrame(items)
    except (TypeError, ValueError):
        raise InputError(
            argument,
            "must be a file, a DataFrame, or a list with a value or row per scenario.",
            code="wrong-type",
        ) from None
