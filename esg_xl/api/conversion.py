"""Convert a stored set, or pick a subset of it, without holding the whole set in memory."""

from dataclasses import replace
from typing import Literal

import pandas as pd

from esg_xl.api.frames import show_in_frame
from esg_xl.api.keywords import checked_keywords
from esg_xl.api.valuation import Results, table_of
from esg_xl.api.values import (
    Blends,
    Factory,
    MonthLike,
    Names,
    Numbers,
    RateFiles,
    RateKind,
    Step,
    StrPath,
)
from esg_xl.core.values import parse_switch
from esg_xl.files.formats.layouts import LayoutName
from esg_xl.files.imports.results.opening import Wanted
from esg_xl.jobs.conversion.convert import convert_set
from esg_xl.jobs.conversion.options import ConvertInputs, PickInputs
from esg_xl.jobs.conversion.pick import pick_subset
from esg_xl.jobs.output import OutputInputs
from esg_xl.jobs.read import AnySet, open_source


@checked_keywords
def convert(
    scenarios: AnySet,
    out: StrPath,
    *,
    series: Names | None = None,
    numbers: Numbers | None = None,
    numbers_from: StrPath | None = None,
    years: int | None = None,
    step: Step | None = None,
    blends: Blends | None = None,
    start: MonthLike | None = None,
    history: RateFiles | None = None,
    workers: int | None = None,
    files: Names | None = None,
    digits: int | None = None,
    suffix: str | None = None,
    comment: str | None = None,
    layout: LayoutName | None = None,
    econsml_creator: str | None = None,
    econsml_time: str | None = None,
    econsml_parameters: bool | None = None,
    econsml_factory: Factory | None = None,
    overwrite: bool = False,
    set_step: Step | None = None,
    set_suffix: str | None = None,
    set_rates: RateKind | None = None,
    growth_factors: bool = False,
) -> pd.DataFrame:
    """Write a set into a folder, and return a row for each file with its size and SHA-256.

    The keywords are the flags of `esg-xl convert`. `series="academy"` gives the Academy's 19
    series, `blends` adds your own funds, and `step` is the time step to write. The keywords that
    begin with `set_` describe files that have no manifest. The frame's `attrs` hold the
    "fund_mapping", the "blends", the "source_files" and any "warnings" and "notes".

    >>> import esg_xl
    >>> files = esg_xl.generate(202512, years=2, scenarios=5).write("base")
    >>> blends = {"Growth": {"US": "70%", "INTGOV": "30%"}}
    >>> convert("base", "annual", series="US", step="annual", blends=blends).index.tolist()
    ['US.csv', 'Growth.csv']
    """
    source = open_source(
        scenarios,
        step=set_step,
        suffix=set_suffix,
        rates=set_rates,
        growth_factors=growth_factors,
        count_later=True,
    )
    inputs = ConvertInputs(
        series=series,
        numbers=numbers,
        numbers_from=numbers_from,
        years=years,
        step=step,
        blends=blends,
        start=start,
        history=history,
        workers=workers,
    )
    output_inputs = OutputInputs(
        files=files,
        digits=digits,
        suffix=suffix,
        comment=comment,
        layout=layout,
        econsml_creator=econsml_creator,
        econsml_time=econsml_time,
        econsml_parameters=econsml_parameters,
        econsml_factory=econsml_factory,
    )
    written = convert_set(
        source, inputs, output_inputs, out, overwrite=parse_switch(overwrite, "overwrite")
    )
    records = written.manifest.files
    frame = pd.DataFrame(
        [(record.bytes, record.sha256) for record in records.values()],
        index=pd.Index(list(records), name="file"),
        columns=["bytes", "sha256"],
    )
    summary = written.to_json()
    extras = {key: summary[key] for key in ("folder", "fund_mapping", "blends", "source_files")}
    return show_in_frame(frame, written, extras)


@checked_keywords
def pick(
    scenarios: AnySet,
    size: int,
    by: Literal["rates", "equity"] | None = None,
    *,
    by_results: Results | None = None,
    column: str | None = None,
    tab: str | None = None,
    out: StrPath | None = None,
    series: Names | None = None,
    numbers: Numbers | None = None,
    numbers_from: StrPath | None = None,
    years: int | None = None,
    step: Step | None = None,
    blends: Blends | None = None,
    start: MonthLike | None = None,
    history: RateFiles | None = None,
    workers: int | None = None,
    files: Names | None = None,
    digits: int | None = None,
    suffix: str | None = None,
    comment: str | None = None,
    layout: LayoutName | None = None,
    econsml_creator: str | None = None,
    econsml_time: str | None = None,
    econsml_parameters: bool | None = None,
    econsml_factory: Factory | None = None,
    overwrite: bool = False,
    set_step: Step | None = None,
    set_suffix: str | None = None,
    set_rates: RateKind | None = None,
    growth_factors: bool = False,
) -> pd.DataFrame:
    """Pick a representative subset, and return its scenario numbers with their significance.

    The scenarios are ranked by "rates", which is the default, by "equity", or on your own value for
    each scenario in `by_results`. A subset picked by equity is listed by rank, and any other
    by number. If `out` names a folder, the subset is written there as `convert` would write it.

    >>> import esg_xl
    >>> s = esg_xl.generate(202512, years=5, scenarios=6)
    >>> pick(s, 2, by_results=[10, 60, 20, 50, 30, 40])["scenario"].tolist()
    [3, 4]
    """
    source = open_source(
        scenarios,
        step=set_step,
        suffix=set_suffix,
        rates=set_rates,
        growth_factors=growth_factors,
        count_later=True,
    )
    inputs = ConvertInputs(
        series=series,
        numbers=numbers,
        numbers_from=numbers_from,
        years=years,
        step=step,
        blends=blends,
        start=start,
        history=history,
        workers=workers,
    )
    output_inputs = OutputInputs(
        files=files,
        digits=digits,
        suffix=suffix,
        comment=comment,
        layout=layout,
        econsml_creator=econsml_creator,
        econsml_time=econsml_time,
        econsml_parameters=econsml_parameters,
        econsml_factory=econsml_factory,
    )
    how = PickInputs(size=size, by=by, column=column, tab=tab)
    if by_results is not None:
        table = table_of(by_results, Wanted.RESULTS, tab, [] if column is None else [column])
        how = replace(how, by_results=table, tab=None)
    subset = pick_subset(
        source, how, inputs, output_inputs, out, overwrite=parse_switch(overwrite, "overwrite")
    )
    picked = subset.picked
    frame = pd.DataFrame({"scenario": picked.numbers, "significance": picked.measures})
    extras = {} if subset.written is None else {"written": subset.written.to_json()}
    return show_in_frame(frame, subset, extras)
