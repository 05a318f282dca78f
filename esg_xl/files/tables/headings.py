"""What a table's headings and titles say: which columns are labels, and the unit and step of time.

Titles are free text, so they are first cut into `clauses`, which the other functions search.
"""

import re
from collections.abc import Iterable, Sequence

from esg_xl.core.values import CellValue
from esg_xl.files.cells.maturities import MATURITY_WORDS
from esg_xl.files.cells.scenario_labels import SCENARIO_WORDS, names_run, names_scenario
from esg_xl.files.cells.words import (
    MONTHS_IN_UNIT,
    only_value,
    phrase,
    says_only,
    time_unit,
    words,
)

_TIME_WORDS = {
    *("time", "t", "period", "step", "timestep", "duration", "horizon", "week", "weeks", "days"),
    *MONTHS_IN_UNIT,
}
_LABEL_WORDS = {*SCENARIO_WORDS, *_TIME_WORDS, "by", "date"}
_DATE_HEADINGS = {
    *("day", "asof", "as of", "eom", "time period", "period end", "datetime", "timestamp")
}
_MOST_WORDS_IN_A_DATE_HEADING = 4
_MONTHS_IN_STEP = {
    "monthly": 1,
    "quarterly": 3,
    "semiannual": 6,
    "halfyearly": 6,
    "annual": 12,
    "yearly": 12,
}

_CORNER_DIVIDER = re.compile(r"\s*(?:[\\/|]|\bby\b)\s*")
_CELL_BEFORE_ITS_UNIT = re.compile(
    r"(?<![^,])(\d{1,3}), *(?=(year|month|quarter)s?(,|$))", re.IGNORECASE
)
_END_OF_CLAUSE = re.compile(r"(?:[,;(]| - |\. )(?![ ,]*\d)")

_UNIT_OF_TIME = re.compile(
    r"\b(?:in|by|time|step|columns? (?:are|is)|column per) (month|quarter|year)s?\b(?! end| \d)"
)
_UNIT_OF_MATURITY = re.compile(
    rf"\b(?:{'|'.join(MATURITY_WORDS)})(?: are| is)?(?: in)? (months|years)\b"
    r"|\b(months|years) to maturity"
)

_STEP_WORD = rf"({'|'.join(_MONTHS_IN_STEP)})(?:ly)?"
_STEP_PATTERNS = (
    rf"\b{_STEP_WORD} (?:time ?)?(?:steps?|frequency|intervals)\b",
    rf"\b{_STEP_WORD} (?:scenarios|paths|values|data|projections?)\b",
    rf"(?:step|steps|(?:^|time |output )(?:frequency|interval))(?: is| are)? {_STEP_WORD}\b",
    rf"^{_STEP_WORD}$",
)
# In a title such as "Compounding, semiannual", the frequency is not that of the time step.
_OTHER_FREQUENCY = re.compile("compound|basis|convention|effective|coupon|pay|rebalanc|report")
_STEP_LENGTH = re.compile(
    r"(?:(?:time ?)?step(?: size| length)?|dt|each column|(?P<per>(?:time ?)?steps per))"
    r"(?: is| of| in)?(?: [a-z]+)? (?P<count>\d{1,2}(?:\.\d+)?)(?: [a-z]+)?"
)


def names_time(heading: CellValue) -> bool:
    """Return whether a heading is that of a count of time, such as Month, Period or t."""
    return says_only(heading, _TIME_WORDS) or words(heading) == ("yyyymm",)


def names_date(heading: CellValue) -> bool:
    """Return whether a heading is that of dates, such as Date, As of or ValuationDate."""
    if phrase(heading) in _DATE_HEADINGS:
        return True
    if len(words(heading)) > _MOST_WORDS_IN_A_DATE_HEADING:
        return False
    return any(word.endswith(("date", "dates")) or word == "dt" for word in words(heading))


def names_time_or_date(heading: CellValue) -> bool:
    """Return whether a heading is that of times, whether they are counted or dated."""
    return names_time(heading) or names_date(heading)


def names_label(heading: CellValue) -> bool:
    """Return whether a heading is that of scenarios or times, or both, like "Scenario / Month"."""
    return (
        names_scenario(heading) or names_time_or_date(heading) or says_only(heading, _LABEL_WORDS)
    )


def scenario_column(heading: Sequence[CellValue]) -> int | None:
    """Return the column that is headed as the scenarios', or None if there is none.

    A column headed Run counts only if there is no other. Beside Scenario, it numbers the whole run.
    """
    columns = [column for column, cell in enumerate(heading) if names_scenario(cell)]
    return min(columns, key=lambda column: names_run(heading[column]), default=None)


def corner(cell: CellValue) -> list[str]:
    """Return what a corner cell calls the rows and the columns, or the cell alone if it is no pair.

    >>> corner("Scenario / Year"), corner("// Scenario")
    (['Scenario', 'Year'], ['// Scenario'])
    """
    halves = _CORNER_DIVIDER.split(str(cell).strip("/# "))
    if len(halves) == 2 and any(map(names_scenario, halves)):
        return halves
    return [str(cell)]


def clauses(rows: Iterable[Iterable[CellValue]]) -> list[str]:
    """Return the words of each row of titles, both whole and cut where a cell or phrase ends.

    A number stays with its words, so that "Years,30" and "Horizon,30,years" name no unit of time.

    >>> clauses([["Yields (%)", "annual steps"], ["Years", 30]])
    ['yields % annual steps', 'yields', '%', 'annual steps', 'years 30']
    """
    phrases = []
    for row in rows:
        line = ",".join(str(cell) for cell in row if cell is not None)
        line = _CELL_BEFORE_ITS_UNIT.sub(r"\1 ", line)
        phrases.append(phrase(line))
        phrases += [phrase(piece) for piece in _END_OF_CLAUSE.split(line)]
    return [clause for clause in dict.fromkeys(phrases) if clause]


def maturity_unit_in_titles(titles: Sequence[str]) -> int | None:
    """Return the months in the unit that a clause such as "term months" gives to maturities."""
    matches = (match for clause in titles for match in _UNIT_OF_MATURITY.finditer(clause))
    return only_value(time_unit(match[0]) for match in matches)


def time_unit_in_titles(titles: Sequence[str]) -> int | None:
    """Return the months in the unit that a clause such as "time in years" gives to time."""
    about_maturity = [clause for clause in titles if MATURITY_WORDS & set(clause.split())]
    units = []
    for clause in titles:
        if any(clause in longer for longer in about_maturity):
            continue
        if match := _UNIT_OF_TIME.search(clause):
            units.append(time_unit(match[1]))
        elif set(words(clause)) - {"projection"} <= _TIME_WORDS:
            units.append(time_unit(clause))
    return only_value(units)


def step_in_titles(titles: Sequence[str]) -> int | None:
    """Return the months between times, from "quarterly steps" but not "annual effective rates"."""
    words_of_other_frequencies = {
        word for clause in titles if _OTHER_FREQUENCY.search(clause) for word in clause.split()
    }
    steps: list[int | None] = []
    for clause in titles:
        if clause in words_of_other_frequencies:
            continue
        steps.append(_step_length(clause))
        for pattern in _STEP_PATTERNS:
            if match := re.search(pattern, clause):
                steps.append(_MONTHS_IN_STEP[match[1]])
    return only_value(steps)


def _step_length(clause: str) -> int | None:
    """Return the months in a step whose length a clause gives as a number.

    >>> [_step_length(c) for c in ("time step 1 year", "step months 3", "steps per year 12")]
    [12, 3, 1]
    """
    clause = re.sub(r"\b(one|a)\b", "1", clause)
    match = _STEP_LENGTH.fullmatch(clause)
    unit = time_unit(clause)
    if match is None or unit is None:
        return None
    count = float(match["count"])
    months = unit / count if match["per"] and count else unit * count
    return int(months) if months in _MONTHS_IN_STEP.values() else None
