"""A CTE as a page: the figures, the subsets' evidence, and the tail against the funnel."""

from collections.abc import Iterator

from esg_xl.core.errors import InputError
from esg_xl.core.values import StrPath
from esg_xl.core.version import VERSION
from esg_xl.files.report import Section
from esg_xl.jobs.analysis.document import write_document
from esg_xl.jobs.summary import summary_lines
from esg_xl.jobs.valuation.cte import Tails
from esg_xl.scenarios.source import ScenarioSource

_METHOD = (
    "The CTE at level p of N results is the mean of the k = N(1 - p) worst, the last weighted by "
    "its fraction where k is not whole. The VaR is the least bad result in that tail.",
    "The standard error is Manistre and Hancock's (2005): the square root of (the tail's sample "
    "variance + p x the square of (CTE - VaR)) / k.",
    f"Made by esg-xl {VERSION}.",
)


def write_tails(
    found: Tails,
    out: StrPath | None,
    source: ScenarioSource | None = None,
    *,
    title: str | None = None,
    overwrite: bool = False,
) -> None:
    """Write the page, if one is asked for."""
    if out is None:
        if title is not None:
            raise InputError("title", "is the page's. Add --out.")
        return
    found.results.refuse_as_output(out)
    title = title or f"{found.name} of {found.results.name}"
    write_document(
        out, title, lambda: list(_sections(found)), overwrite=overwrite, sources=[source]
    )


def _sections(found: Tails) -> Iterator[Section]:
    facts = [("Results", f"{found.results.name}, {len(found.results):,} scenarios")]
    if found.paths:
        info = found.paths.yearly.info
        facts += [("Set", info.read_from)] if info.read_from else []
        facts.append(("Scenarios", " ".join(map(_sentence, summary_lines(info)))))
    tables = [found.table(), *found.subset_tables()]
    warnings = [f"Warning: {warning}" for warning in found.warnings]
    yield Section("Summary", warnings, tables, lead=_lead(found), facts=facts)
    for place, (column, tail) in enumerate(found.by_column.items(), 1):
        paths = found.paths
        charts = list(paths.charts(tail.rows, found.numbers)) if paths and found.numbers else []
        text = (
            [f"The scenarios in the tail of {column}, against all of the set's."] if charts else []
        )
        # A column's own name may not be one that a sheet can have.
        title = "The tail" if len(found.by_column) == 1 else f"Tail {place}"
        yield Section(title, text, [found.tail_table(column)], charts)
    yield Section("Method", _METHOD)


def _lead(found: Tails) -> str:
    sentences = []
    for column, tail in found.by_column.items():
        error = found.amount(column, tail.standard_error)
        within = f", with a standard error of {error}" if error else ""
        sentences.append(
            f"The {found.name} of {column} is {found.amount(column, tail.cte)}{within}."
        )
    return " ".join(sentences[:3])


def _sentence(line: str) -> str:
    return line.strip() if line.endswith((".", ":")) else f"{line.strip()}."
