"""Which files of a folder with no manifest make a set, and which series each holds."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from esg_xl.core.curves import UST_SERIES
from esg_xl.core.errors import InputError
from esg_xl.core.series import FSM_SERIES, FUNDS

ALL_CURVES = "UST"


_ORDER = (ALL_CURVES, *UST_SERIES, *FUNDS, *FSM_SERIES)
_SPELLINGS = (
    {name.lower(): name for name in _ORDER}
    | {f"{name.lower()}r": name for name in UST_SERIES if name.endswith("y")}
    | {"itgvt": "INTGOV", "intl": "INT"}
)
_DRAWS = re.compile(r"ust_z\d|fundnormaldraws|interestnormaldraws", re.IGNORECASE)


def readings(path: Path) -> Iterator[tuple[str, str]]:
    """Each (series, suffix) that the name could stand for, the longest series name first."""
    stem = path.stem.lower()
    for spelling in sorted(_SPELLINGS, key=len, reverse=True):
        if stem.startswith(spelling) and not _DRAWS.match(stem):
            yield _SPELLINGS[spelling], stem[len(spelling) :]


def series_files(folder: Path, paths: Sequence[Path], suffix: str | None) -> dict[str, Path]:
    """The files that share one suffix, by series."""
    sets: dict[str, list[tuple[str, Path]]] = {}
    for path in paths:
        for name, ending in readings(path):
            sets.setdefault(ending, []).append((name, path))
    if suffix is not None:
        if suffix.lower() not in sets:
            raise InputError("suffix", f"no scenario file in {folder} ends in {suffix!r}.")
        chosen = suffix.lower()
    elif not sets:
        return {}
    else:
        chosen = max(sets, key=lambda ending: (len(sets[ending]), -len(ending)))
        ours = {path for _, path in sets[chosen]}
        for ending, files in sets.items():
            others = [path for _, path in files if path not in ours]
            if len(others) >= min(2, len(ours)):
                raise InputError(
                    str(folder),
                    f"holds several sets, such as those with the suffixes {chosen!r} and "
                    f"{ending!r}. Choose one with --set-suffix, or move the others out.",
                )
    found: dict[str, Path] = {}
    for name, path in sorted(sets[chosen], key=lambda pair: _ORDER.index(pair[0])):
        if found.setdefault(name, path) != path:
            raise InputError(
                str(folder), f"{found[name].name} and {path.name} both hold {name}. Keep one."
            )
    return found
