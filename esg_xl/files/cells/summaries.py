"""The labels of rows and columns that sum up the others, such as Total, Mean or P95."""

import re

from esg_xl.core.errors import InputError, shown
from esg_xl.core.values import CellValue
from esg_xl.files.cells.scenario_labels import spelled_scenario_number
from esg_xl.files.cells.words import is_numeral, words

# These make a summary of any label that they begin or end: "Average reserve", "Company total".
_STATISTICS = {
    *("total", "totals", "subtotal", "subtotals", "sum", "mean", "average", "avg", "median"),
    *("percentile", "percentiles", "pctile", "pctl", "quantile", "quartile", "decile"),
    *("stdev", "stddev", "stdevp", "std", "stderr", "variance", "skewness", "kurtosis"),
    *("cte", "tvar", "cvar"),
}
# These may also be part of a scenario's name, as in "Max lapse", so they count only on their own.
_STATISTICS_ON_THEIR_OWN = {
    *("min", "max", "minimum", "maximum", "count", "var", "sd", "se", "dev", "deviation"),
    *("p", "pct", "ile", "skew", "kurt", "range", "summary", "overall"),
}
_FILLERS = {
    *("grand", "sub", "of", "the", "all", "over", "across", "at", "sample", "weighted"),
    *("standard", "st", "nd", "rd", "th", "s", "%", "scenarios", "paths", "trials", "runs"),
    *("value", "values", "result", "results", "reserve", "reserves", "amount"),
}
# These show a scenario's name: "Mean reversion up", "Above average".
_DESCRIBES_A_SCENARIO = {
    *("up", "down", "above", "below", "high", "low", "shock", "stress"),
    *("reversion", "reverting", "return"),
}
_OTHER_SUMMARIES = re.compile(
    r"\d{1,2}([.,]\d+)? ?(%|st|nd|rd|th)|100 ?%"  # A percentile, as pandas' describe labels it.
    r"|(standard|std\.?) err(or)?\b.*|standard dev.*|s\.[de]\.|value[ -]at[ -]risk\b.*"
    r"|(number|no\.?) of (scenarios|paths|trials|runs)|all( scenarios)?",
    re.IGNORECASE,
)


def is_summary(label: CellValue) -> bool:
    """Return whether a label names a statistic of the scenarios, and not one scenario.

    Ask this of labels only: "95%" is a percentile as a label, and a plain figure elsewhere.

    >>> [is_summary(label) for label in ("Total", "95th percentile", "Std dev", "P95", "95%")]
    [True, True, True, True, True]
    >>> [is_summary(label) for label in ("Down 1%", "+1%", "Mean reversion up", "Max lapse")]
    [False, False, False, False]
    """
    if not isinstance(label, str):
        return False
    if _OTHER_SUMMARIES.fullmatch(label.strip()):
        return True
    # "VaR" and "StDev" are one word each, though a capital letter usually starts a new word.
    return _names_a_statistic(label) or _names_a_statistic(label.lower())


def _names_a_statistic(label: str) -> bool:
    meaningful = [word for word in words(label) if word not in _FILLERS and not is_numeral(word)]
    if not meaningful:
        return False
    if set(meaningful) <= _STATISTICS | _STATISTICS_ON_THEIR_OWN:
        return True
    if meaningful[0] not in _STATISTICS and meaningful[-1] not in _STATISTICS:
        return False
    is_a_scenario = spelled_scenario_number(label) is not None
    return not is_a_scenario and _DESCRIBES_A_SCENARIO.isdisjoint(meaningful)


def summary_error(place: str, label: CellValue) -> InputError:
    """Return the refusal of a summary that stands among the scenarios."""
    return InputError(
        place,
        f"{shown(label)} is a summary, not a scenario. Delete its row or column.",
        code="summary-row",
    )
