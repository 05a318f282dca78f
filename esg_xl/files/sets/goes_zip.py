"""Find the GOES file in a zip that may also hold notes, statistics or the exclusion test's file."""

import re
import zipfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import repeat
from pathlib import Path

from esg_xl.core.errors import InputError, shown
from esg_xl.core.notices import Notice, note, warning
from esg_xl.files.imports.scenarios.goes import names_goes_yield
from esg_xl.files.imports.scenarios.goes_checks import EXCLUSION_TEST_COUNT
from esg_xl.files.tables.headings import names_time_or_date, scenario_column
from esg_xl.files.tables.number_table import NumberTable
from esg_xl.files.tables.text.guards import archive_files, unpacking
from esg_xl.files.tables.text.lines import file_blocks

_LINES_ABOVE_THE_FIGURES = 10
# The 16 scenarios of 100 years take 18 MB with six decimals, and 40 MB with all their digits.
_LARGEST_EXCLUSION_FILE = 50_000_000
_MOST_FILES_LISTED = 6


@dataclass(frozen=True)
class GoesInZip:
    """The GOES file to read from a zip."""

    table: NumberTable
    notices: Sequence[Notice]


def find_goes_in_zip(path: Path, part_of_name: str | None) -> GoesInZip | None:
    """Return the GOES file in a zip, if there is one. `part_of_name` chooses among several."""
    with unpacking(str(path)), zipfile.ZipFile(path) as archive:
        names = archive_files(archive, str(path), limit=float("inf"))
    candidates = [name for name in names if _is_goes_file(path, name)]
    if not candidates:
        return None

    notices = []
    if part_of_name is None:
        chosen = _without_exclusion_test(path, candidates)
    else:
        chosen = _named(candidates, part_of_name)
    if len(candidates) == 1 and not chosen:
        chosen = candidates
        text = (
            f"The suffix that you gave is not used for {path.name}, because it holds only one "
            "GOES file."
        )
        notices.append(warning("input-not-used", text))
    if len(chosen) != 1:
        raise _choose_one(path, chosen or candidates, part_of_name)
    if others := [name for name in names if name not in chosen]:
        text = (
            f"{chosen[0]} is read from {path.name}. These files in the zip are not read: "
            f"{_listed(others)}."
        )
        notices.append(note("files-not-read", text))
    return GoesInZip(NumberTable(path, member=chosen[0]), notices)


def _is_goes_file(path: Path, member: str) -> bool:
    """Return whether a file in a zip is headed by a scenario, a time and GOES's yields."""
    if not member.lower().endswith(".csv"):
        return False
    with closing(file_blocks(path, member)) as blocks:
        head = next(blocks, b"").decode(errors="replace")
    for line in head.split("\n", _LINES_ABOVE_THE_FIGURES)[:_LINES_ABOVE_THE_FIGURES]:
        if "treasury" not in line.lower():
            continue
        cells = [cell.strip('" \r') for cell in re.split("[,;\t|]", line)]
        has_labels = scenario_column(list(cells)) is not None and any(
            map(names_time_or_date, cells)
        )
        if has_labels and any(map(names_goes_yield, cells)):
            return True
    return False


def _named(candidates: Sequence[str], part_of_name: str) -> list[str]:
    """Return the file with this name, or else those whose names contain it."""
    wanted = part_of_name.lower()
    named_in_full = [
        name for name in candidates if wanted in (name.lower(), Path(name).stem.lower())
    ]
    return named_in_full or [name for name in candidates if wanted in name.lower()]


def _without_exclusion_test(path: Path, candidates: list[str]) -> list[str]:
    """Return the files that do not hold just 16 scenarios, or all of them if none is left."""
    if len(candidates) == 1:
        return candidates
    others = [
        name for name in candidates if not _holds_16_scenarios(NumberTable(path, member=name))
    ]
    return others or candidates


def _holds_16_scenarios(table: NumberTable) -> bool:
    column = scenario_column(table.last_heading)
    if column is None or (table.text_size or 0) > _LARGEST_EXCLUSION_FILE:
        return False
    labels: set[str | float] = set()
    with closing(table.blocks(repeat(1000))) as blocks:
        for lines in blocks:
            numbers = table.plain_numbers(lines, [column])
            labels.update(table.texts(lines, column) if numbers is None else numbers[:, 0].tolist())
    return len(labels) == EXCLUSION_TEST_COUNT


def _choose_one(path: Path, names: Sequence[str], part_of_name: str | None) -> InputError:
    unhelpful = "" if part_of_name is None else f" {shown(part_of_name)} does not single one out."
    return InputError(
        str(path),
        f"holds several GOES files: {_listed(names)}.{unhelpful}",
        advice="Choose one with --set-suffix, followed by a part of its name that the others lack.",
        code="several-sets",
    )


def _listed(names: Sequence[str]) -> str:
    listed = ", ".join(names[:_MOST_FILES_LISTED])
    unlisted = len(names) - _MOST_FILES_LISTED
    return f"{listed} and {unlisted} more" if unlisted > 0 else listed
