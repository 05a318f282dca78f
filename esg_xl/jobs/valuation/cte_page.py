"""A CTE as a page: the figures, the subsets' evidence, and the tail against the funnel."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from esg_xl.analysis.charts import funnel, with_paths
from esg_xl.core.errors import InputError
from esg_xl.core.tables import Chart
from esg_xl.core.values import StrPath
from esg_xl.core.version import VERSION
from esg_xl.files.report import Section
from esg_xl.jobs.analysis.document import write_document
from esg_xl.jobs.summary import departure_lines, run_lines
from esg_xl.jobs.valuation.cte import ResultPaths, Tails
from esg_xl.numerics.arrays import Integers
from esg_xl.scenarios.source import ScenarioSource
from esg_xl.scenarios.titles import series_title

_METHOD = (
    "The CTE at level p of N results is the mean of the k = N(1 - p) worst, the last weighted by "
    "its fraction where k is not whole. The VaR is the least bad result in that tail.",
    "The standard error is Manistre and Hancock's (2005): the square root of (the tail's sample "
    "variance + p x the square of (CTE - VaR)) / k.",
    f"Made by esg-xl {VERSION}.",
)
_MOST_PATHS_DRAWN = 10
_MOST_COLUMNS_IN_LEAD = 3
_MEDIAN = "The tail's median"


def write_tails(
    tails: Tails,
    out: StrPath | None,
    source: ScenarioSource | None = None,
    *,
    title: str | None = None,
    overwrite: bool = False,
) -> Tails:
    """Write the page if `out` names one, and return the tails with the page's name."""
    if out is None:
        if title is not None:
            raise InputError("title", "is the page's. Add --out.", code="needs-other-input")
        return tails
    tails.results.refuse_as_output(out)
    title = title or f"{tails.name} of {tails.results.name}"
    write_document(out, title, lambda: _sections(tails), overwrite=overwrite, sources=[source])
    return replace(tails, page=out)


def _sections(tails: Tails) -> list[Section]:
    tables = [tails.table(), *tails.subset_tables()]
    sections = [
        Section(
            "Summary",
            [n.labelled() for n in tails.notices],
            tables,
            lead=_lead(tails),
            facts=_facts(tails),
        )
    ]
    for position, (column, tail) in enumerate(tails.by_column.items(), 1):
        text = []
        charts: list[Chart] = []
        if tails.paths is not None and tails.numbers is not None:
            text.append(f"The scenarios in the tail of {column}, against all of the set's.")
            charts += _charts(tails.paths, tail.rows, tails.numbers)
        # The title also names a sheet, and a column's own name may not be fit for that.
        title = "The tail" if len(tails.by_column) == 1 else f"Tail {position}"
        sections.append(Section(title, text, [tails.tail_table(column)], charts))
    return [*sections, Section("Method", _METHOD)]


def _lead(tails: Tails) -> str:
    """Return the page's opening sentences, which give the CTEs."""
    sentences = []
    for column, tail in list(tails.by_column.items())[:_MOST_COLUMNS_IN_LEAD]:
        sentence = f"The {tails.name} of {column} is {tails.amount(column, tail.cte)}"
        if not np.isnan(tail.standard_error):
            sentence += f", with a standard error of {tails.amount(column, tail.standard_error)}"
        sentences.append(f"{sentence}.")
    return " ".join(sentences)


def _facts(tails: Tails) -> list[tuple[str, str]]:
    """Return where the results and the scenarios came from."""
    facts = [("Results", f"{tails.results.name}, {len(tails.results):,} scenarios")]
    if tails.paths is not None:
        info = tails.paths.yearly.info
        if info.read_from:
            facts.append(("Set", info.read_from))
        lines = [*run_lines(info), *departure_lines(info)]
        facts.append(("Scenarios", " ".join(map(_as_sentence, lines))))
    return facts


def _as_sentence(line: str) -> str:
    return line.strip() if line.endswith((".", ":")) else f"{line.strip()}."


def _charts(paths: ResultPaths, rows: Integers, numbers: Sequence[int]) -> Iterator[Chart]:
    """Yield two charts for each series: the tail's worst paths, and its median, over the funnel."""
    for name in paths.yearly:
        whole_set = funnel(paths.yearly, name)
        in_tail = paths.yearly[name][paths.positions[rows]]
        worst = {
            f"Scenario {numbers[row]}": path.tolist()
            for row, path in zip(rows[:_MOST_PATHS_DRAWN], in_tail, strict=False)
        }
        median = {_MEDIAN: np.median(in_tail, axis=0).tolist()}
        for title, lines in ((f"The worst {len(worst)}", worst), (_MEDIAN, median)):
            chart = replace(whole_set, title=f"{series_title(name)}: {title.lower()}")
            yield with_paths(chart, lines, title)
