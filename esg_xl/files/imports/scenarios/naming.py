"""Which series a file's name stands for, and which files of a folder make a set.

A name is only a guess: interest_rates.csv begins like the fund INT. The figures must bear it out.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.files.tables.headings import numbered
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.scenarios.series import FSM_SERIES, FUNDS, STOCKS_WITH_DIVIDENDS, WEALTH_SERIES
from esg_xl.treasury.curves import UST_SERIES, maturity_label

ALL_CURVES = "UST"

_GOES_YIELDS = ("UST_1m", *(f"UST_{years}y" for years in range(1, 31)))
_FSM = (*FSM_SERIES, *STOCKS_WITH_DIVIDENDS)
_ORDER = tuple(dict.fromkeys((ALL_CURVES, *UST_SERIES, *_GOES_YIELDS, *FUNDS, *_FSM)))
_SPELLINGS = {name.lower(): name for name in _ORDER} | {"itgvt": "INTGOV", "intl": "INT"}
_YIELD = re.compile(r"ust[ _.-]?([1-9]\d{0,2})[ _.-]?(m|mo|months?|y|yr|years?)")
_DRAWS = re.compile(r"ust_z\d|(fund|interest)?normaldraws", re.IGNORECASE)


def yield_series(months: float) -> str:
    return f"UST_{maturity_label(round(months))}" if months % 1 == 0 else f"UST_{months:g}m"


def known_series(heading: str) -> str | None:
    """
    >>> known_series("intl"), known_series("UST 20 Year"), known_series("UST240m")
    ('INT', 'UST_20y', 'UST_20y')
    """
    if found := _YIELD.fullmatch(heading.lower()):
        return yield_series(int(found[1]) * (12 if found[2].startswith("y") else 1))
    return _SPELLINGS.get(heading.lower())


def stem(path: Path) -> str:
    return re.sub(r"\.csv$", "", path.stem, flags=re.IGNORECASE)  # US.csv.zip


def holds_draws(path: Path) -> bool:
    return bool(_DRAWS.match(path.stem))


def readings(path: Path) -> Iterator[tuple[str, str]]:
    """Each (series, suffix) that the name could stand for, the longest series name first."""
    return iter(()) if holds_draws(path) else _readings(stem(path))


def _readings(label: str) -> Iterator[tuple[str, str]]:
    for end in range(len(label), 0, -1):
        if name := known_series(label[:end]):
            yield name, label[end:].lower()


def series_named(label: str, table: NumberTable) -> tuple[str, str]:
    """The series and suffix of a file or tab that stands alone."""
    name, ending = next(_readings(label), (label, ""))
    if name == ALL_CURVES and ending and table.width != 2 + len(UST_SERIES):
        return label, ""
    is_not_the_fund = name in WEALTH_SERIES and ending and not _starts_like_wealth(table)
    return (label, "") if is_not_the_fund else (name, ending)


def _starts_like_wealth(table: NumberTable) -> bool:
    """At 1, or scattered about it if month 0 is left out."""
    cells = [row[table.shape.labels] for row in table.sample if row[table.shape.labels :]]
    starts = [found[1] for cell in cells if (found := numbered(cell)) and not found[0]]
    return bool(starts) and (starts[0] == 1 or (len(set(starts)) > 1 and 0.5 < min(starts) < 1.5))


def series_files(
    folder: Path, paths: Sequence[Path], suffix: str | None, is_named: Callable[[Path], bool]
) -> tuple[dict[str, Path], str, list[Path]]:
    """The files that share one suffix, by series; that suffix; and the files that are in no set.

    `is_named` checks the name of a file whose suffix no other shares.
    """
    sets: dict[str, list[tuple[str, Path]]] = {}
    for path in paths:
        for name, ending in readings(path):
            sets.setdefault(ending, []).append((name, path))
    if suffix is not None:
        if suffix.lower() not in sets:
            return {}, "", []
        chosen = suffix.lower()
    else:
        sets = {
            ending: files
            for ending, files in sets.items()
            if files[1:] or (next(readings(files[0][1]))[1] == ending and is_named(files[0][1]))
        }
        if not sets:
            return {}, "", []
        chosen = _only_suffix(folder, sets)
    found: dict[str, Path] = {}
    for name, path in sorted(sets[chosen], key=lambda pair: series_order(pair[0])):
        if found.setdefault(name, path) != path:
            raise InputError(
                str(folder), f"{found[name].name} and {path.name} both hold {name}. Keep one."
            )
    in_sets = {
        *found.values(),
        *(path for files in sets.values() if files[1:] for _, path in files),
    }
    return found, chosen, [p for p in paths if p not in in_sets and not holds_draws(p)]


def series_order(name: str) -> int:
    return _ORDER.index(name) if name in _ORDER else len(_ORDER)


def _only_suffix(folder: Path, sets: dict[str, list[tuple[str, Path]]]) -> str:
    endings: list[str] = []
    taken: set[Path] = set()
    for ending in sorted(sets, key=lambda ending: (-len(sets[ending]), len(ending))):
        others = {path for _, path in sets[ending]} - taken
        if not endings or len(others) >= min(2, len(sets[endings[0]])):
            endings.append(ending)
            taken |= others
    if endings[1:]:
        spelled = [stem(sets[e][0][1])[-len(e) :] if e else "" for e in endings]
        raise InputError(
            str(folder),
            f"holds several sets, with the suffixes {', '.join(map(repr, spelled))}. Choose one "
            "with --set-suffix, or move the others out.",
        )
    return endings[0]
