"""What a heading or a title says: of scenarios, of dates, and of the units of time and rates."""

import re
from collections.abc import Iterable, Sequence

from esg_xl.files.cells.maturities import MATURITY_WORDS as MATURITY_WORDS
from esg_xl.files.cells.scenario_labels import SCENARIO_WORDS
from esg_xl.files.cells.scenario_labels import names_scenario as names_scenario
from esg_xl.files.cells.units import unit_named
from esg_xl.files.cells.words import MONTHS_IN_UNIT, only_value, says_only
from esg_xl.files.cells.words import numbered as numbered
from esg_xl.files.cells.words import time_unit as time_unit
from esg_xl.files.cells.words import words as words

_STEPS = {
    "monthly": 1,
    "quarterly": 3,
    "semiannual": 6,
    "halfyearly": 6,
    "annual": 12,
    "yearly": 12,
}

SHORT_UNITS = {"week", "weeks", "day", "days"}
_TIME = {
    "week",
    "weeks",
    "days",
    "time",
    "t",
    "period",
    "step",
    "timestep",
    "duration",
    "horizon",
    *MONTHS_IN_UNIT,
}
_DATE = {"day", "asof", "as of", "eom", "time period", "period end", "datetime", "timestamp"}

_NOT_OF_STEPS = re.compile("compound|basis|convention|effective|coupon|pay|rebalanc|report")
_STEP_WORD = rf"({'|'.join(_STEPS)})(?:ly)?"
_SAID_STEP = (
    rf"\b{_STEP_WORD} (?:time ?)?(?:steps?|frequency|intervals)\b",
    rf"\b{_STEP_WORD} (?:scenarios|paths|values|data|projections?)\b",
    rf"(?:step|steps|(?:^|time |output )(?:frequency|interval))(?: is| are)? {_STEP_WORD}\b",
    rf"^{_STEP_WORD}$",
)
_STEP_LENGTH = re.compile(
    r"(?:(?:time ?)?step(?: size| length)?|dt|each column|(?P<per>(?:time ?)?steps per))"
    r"(?: is| of| in)?(?: [a-z]+)? (?P<count>\d{1,2}(?:\.\d+)?)(?: [a-z]+)?"
)


def scenario_column(heading: Sequence[object]) -> int | None:
    """Beside Scenario or Path, a column headed Run numbers the whole run."""
    named = [column for column, cell in enumerate(heading) if names_scenario(cell)]
    return min(named, key=lambda column: "run" in words(heading[column]), default=None)


def names_time(cell: object) -> bool:
    return says_only(cell, _TIME) or words(cell) == ("yyyymm",)


def names_date(cell: object) -> bool:
    said = words(cell)
    return " ".join(said) in _DATE or (len(said) <= 4 and any(map(_is_date_word, said)))


def _is_date_word(word: str) -> bool:
    return word.endswith(("date", "dates")) or word == "dt"


def names_label(cell: object) -> bool:
    """Whether it heads scenario numbers, times or dates, or is a corner like Scenario \\ Month."""
    return (
        names_scenario(cell)
        or says_only(cell, SCENARIO_WORDS | _TIME | {"by", "date"})
        or names_date(cell)
        or names_time(cell)
    )


def corner(cell: object) -> list[str]:
    """What the rows and the columns are, if it names both; else just the cell.

    >>> corner("Scenario / Year"), corner("// Scenario")
    (['Scenario', 'Year'], ['// Scenario'])
    """
    pieces = re.split(r"\s*(?:[\\/|]|\bby\b)\s*", str(cell).strip("/# "))
    return pieces if len(pieces) == 2 and any(map(names_scenario, pieces)) else [str(cell)]


def clauses(rows: Iterable[Iterable[object]]) -> list[str]:
    """Each row's words together, and also split where its cells or phrases end.

    A figure stays with its words, so that "Years,30" and "Horizon,30,years" name no unit.
    """
    found = []
    for row in rows:
        line = ",".join(str(cell) for cell in row if cell is not None)
        line = re.sub(
            r"(?<![^,])(\d{1,3}), *(?=(year|month|quarter)s?(,|$))", r"\1 ", line, flags=re.I
        )
        found += [
            " ".join(words(part))
            for part in (line, *re.split(r"(?:[,;(]| - |\. )(?![ ,]*\d)", line))
        ]
    return [clause for clause in dict.fromkeys(found) if clause]


def said_unit(said: Iterable[str], of_maturity: bool = False) -> int | None:
    """The unit that titles give to time or to maturity: "Time in years", "Term (months)"."""
    said = list(said)
    about = [clause for clause in said if MATURITY_WORDS & set(clause.split())]
    if of_maturity:
        pattern = rf"\b(?:{'|'.join(MATURITY_WORDS)})(?: are| is)?(?: in)? (months|years)\b"
        pattern += r"|\b(months|years) to maturity"
        return only_value(time_unit(found[0]) for c in about for found in re.finditer(pattern, c))
    pattern = (
        r"\b(?:in|by|time|step|columns? (?:are|is)|column per) (month|quarter|year)s?\b(?! end| \d)"
    )
    return only_value(
        time_unit(found[1] if found else clause)
        for clause in said
        if not any(clause in other for other in about)
        if (found := re.search(pattern, clause)) or set(words(clause)) - {"projection"} <= _TIME
    )


def said_step(said: Iterable[str]) -> int | None:
    """The months between times, from "Quarterly steps" but not from "Annual effective rates"."""
    said = list(said)
    of_other = [clause for clause in said if _NOT_OF_STEPS.search(clause)]
    said = [c for c in said if " " in c or not any(c in other.split() for other in of_other)]
    matches = (re.search(pattern, clause) for clause in said for pattern in _SAID_STEP)
    return only_value([*(_STEPS[found[1]] for found in matches if found), *map(_step_length, said)])


def _step_length(clause: str) -> int | None:
    """
    >>> [_step_length(c) for c in ("time step 1 year", "step months 3", "steps per year 12")]
    [12, 3, 1]
    """
    clause = re.sub(r"\b(one|a)\b", "1", clause)
    if not (found := _STEP_LENGTH.fullmatch(clause)) or not (unit := time_unit(clause)):
        return None
    count = float(found["count"])
    months = unit / count if found["per"] and count else unit * count
    return int(months) if months in _STEPS.values() else None


def said_scale(said: Iterable[str]) -> int | None:
    unit = unit_named(said)
    return unit.value if unit else None
