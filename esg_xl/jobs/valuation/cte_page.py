"""A CTE as a page: the answer, a histogram of the results, the method, and then the tail's list."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from esg_xl.analysis.charts import BINS, funnel, with_paths
from esg_xl.analysis.tail import cte_name
from esg_xl.core.errors import InputError
from esg_xl.core.tables import Chart, figure
from esg_xl.core.values import StrPath
from esg_xl.core.version import VERSION
from esg_xl.files.report import Section
from esg_xl.jobs.analysis.document import write_document
from esg_xl.jobs.summary import departure_lines, run_lines
from esg_xl.jobs.valuation.cte import MANUAL, ColumnCte, Tails
from esg_xl.jobs.valuation.result_paths import ResultPaths
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.scenarios.source import ScenarioSource
from esg_xl.scenarios.titles import series_title

_DEFINITIONS = (
    "The CTE at level p of N results is the mean of the k = N(1 - p) worst results. If k is not a "
    "whole number, the last of them is weighted by the fraction. The VaR is the least bad result "
    "in that tail.",
    "The standard error is Manistre and Hancock's (2005), which VM-31 asks for. It is the square "
    "root of (s\N{SUPERSCRIPT TWO} + p (CTE - VaR)\N{SUPERSCRIPT TWO}) / k, where "
    "s\N{SUPERSCRIPT TWO} is the sample variance of the tail.",
)
_MOST_PATHS_DRAWN = 10
_MOST_COLUMNS_IN_LEAD = 3
_MEDIAN = "The tail's median"
_UNITS = ((1e9, "billions"), (1e6, "millions"), (1e3, "thousands"))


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
            raise InputError(
                "title", "is the title of a page. Add --out.", code="needs-other-input"
            )
        return tails
    tails.results.refuse_as_output(out)
    if tails.earlier is not None:
        tails.earlier.amounts.refuse_as_output(out)
    title = title or f"{tails.name} of {tails.results.name}"
    shown = tails.for_a_page()
    write_document(out, title, lambda: _sections(shown), overwrite=overwrite, sources=[source])
    return replace(tails, page=out)


def _sections(tails: Tails) -> list[Section]:
    tables = [tails.table(level) for level in tails.by_level]
    if tails.doubt:
        tables[-1] = replace(tables[-1], note=tails.caveat)
    histograms = [_histogram(name, values) for name, values in tails.results.columns.items()]
    method = [MANUAL, *_DEFINITIONS, tails.caveat, f"Made by esg-xl {VERSION}."]
    sections = [
        Section("Summary", tails.notices, tables, lead=_lead(tails)),
        Section("Distribution", charts=histograms),
        Section("Subsets", tables=tails.subset_tables()),
        Section("Method", method, facts=_facts(tails)),
    ]
    for position, cte in enumerate(tails.widest_tails, 1):
        text = []
        charts: list[Chart] = []
        if tails.paths is not None and tails.numbers is not None:
            text.append(f"The charts show the tail of {cte.column} against the whole set.")
            charts += _charts(tails.paths, cte.tail.rows, tails.numbers)
        # The title also names a sheet, and a column's own name may not be fit for that.
        title = "The tail" if len(tails.widest_tails) == 1 else f"Tail {position}"
        sections.append(Section(title, text, [tails.tail_table(cte)], charts))
    return sections


def _lead(tails: Tails) -> str:
    """Return the page's opening lines, which give the CTEs and how much they moved."""
    lines = []
    for ctes in tails.by_level.values():
        lines += [_finding(tails, cte) for cte in ctes[:_MOST_COLUMNS_IN_LEAD]]
    return "\n".join(lines)


def _finding(tails: Tails, cte: ColumnCte) -> str:
    column = cte.column
    finding = f"The {cte_name(cte.level)} of {column} is {tails.amount(column, cte.tail.cte)}"
    if not tails.doubt and not math.isnan(cte.tail.standard_error):
        finding += f", with a standard error of {tails.amount(column, cte.tail.standard_error)}"
    if cte.change is None:
        return f"{finding}."
    if cte.change == 0:
        return f"{finding}. It has not changed."
    change = str(tails.amount(column, abs(cte.change)))
    if cte.relative_change is not None:
        change += f" ({figure(abs(cte.relative_change), 'rate')})"
    direction = "rose" if cte.change > 0 else "fell"
    return f"{finding}. It {direction} by {change} from {tails.amount(column, cte.earlier)}."


def _histogram(name: str, values: Floats) -> Chart:
    """Return a histogram of a column's results. The tail matters most, so none is cut off."""
    largest = np.abs(values).max()
    divisor, unit = next(((size, unit) for size, unit in _UNITS if largest >= 10 * size), (1, ""))
    scaled = values / divisor
    low, high = scaled.min(), scaled.max()
    if math.isclose(low, high):  # The bars need a width, even if the results are all equal.
        margin = max(1, abs(high) / 100)
        low, high = low - margin, high + margin
    counts, edges = np.histogram(scaled, BINS, (low, high))
    return Chart(
        title=f"{name} in all {len(values):,} scenarios",
        kind="histogram",
        x_title=f"{name}, in {unit}" if unit else name,
        x=((edges[:-1] + edges[1:]) / 2).tolist(),
        lines={"Share of scenarios": (counts / len(values)).tolist()},
        in_percent=False,
    )


def _facts(tails: Tails) -> list[tuple[str, str]]:
    """Return where the results and the scenarios came from."""
    facts = [("Results", f"{tails.results.name}, {len(tails.results):,} scenarios")]
    if tails.earlier is not None:
        earlier = tails.earlier.amounts
        facts.append(("Earlier results", f"{earlier.name}, {len(earlier):,} scenarios"))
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
