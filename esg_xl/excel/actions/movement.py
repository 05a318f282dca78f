"""The Results tab's button that explains the movement between two sets."""

from esg_xl.excel.actions.messages import show_in_message
from esg_xl.excel.actions.stored_sets import open_set
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.status import with_status
from esg_xl.excel.workbook import results
from esg_xl.excel.workbook.academy.form import FORM
from esg_xl.excel.workbook.contents import Content, Rows
from esg_xl.excel.workbook.fields import CURRENT_SET, EARLIER_SET, FINDINGS
from esg_xl.jobs.valuation.explain import Explanation, explain_sets
from esg_xl.numerics.parallel import Progress

_EQUITY = "US"


def explain_movement(book: LiveBook) -> str:
    """Split the change from the earlier set to the current set by its causes."""
    old = open_set(book, EARLIER_SET)
    new = open_set(book, CURRENT_SET)
    page = new.unused_page("report on the movement")
    survey = results.new_survey(new.source.info, FORM.charted)

    def explain(progress: Progress) -> Explanation:
        survey.read(new.source, progress)
        return explain_sets(old.source, new.source, page, progress=progress)

    explanation = with_status(book, "Explaining", explain)
    lines = [
        f"This is the movement from {old.path} to {new.path}.",
        explanation.finding(),
        f"The report, with charts, is in {page}.",
    ]
    report = show_in_message(explanation, lines)
    where_to_look = (
        "The charts and statistics below are those of the current set. The effect of each cause is "
        "under Findings."
    )
    description = " ".join([*report.splitlines(), where_to_look])
    filling = results.survey_results(survey, FORM.charted, None, description)
    filling[FINDINGS] = _effects(explanation)
    book.fill(filling)
    return report


def _effects(explanation: Explanation) -> Rows:
    """Return the effects on the rates and on US equity as one table. It is empty if none moved."""
    names = list(explanation.series) if explanation.rates_moved else []
    if _EQUITY in explanation.funds and explanation.movement.has_moved(_EQUITY):
        names.append(_EQUITY)
    if not names:
        return []
    tables = [explanation.effects_table(name) for name in names]
    # A fund has every cause that a rate has, and may have more. The year and the statistic come
    # first in each table, and share one column here so that all the causes fit.
    _year, _statistic, *headings = tables[-1].headings
    rows: list[list[Content]] = [["Year and statistic", *headings]]
    for table in tables:
        rows.append([table.title])
        for row in table.rows:
            year, statistic, *_figures = row
            by_heading = dict(zip(table.headings, row, strict=True))
            rows.append([f"    Year {year}: {statistic}", *map(by_heading.get, headings)])
    return rows
