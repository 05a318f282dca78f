"""Pairs each column of results with the same column of an earlier file, to show a CTE's change."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice, note, warning
from esg_xl.files.imports.results.amounts import Amounts, results_in
from esg_xl.files.tables.reading import CellTable
from esg_xl.numerics.arrays import Floats

_MOVES_A_CTE = "Using other scenarios moves a CTE by itself, so the change includes that effect."


@dataclass(frozen=True)
class EarlierResults:
    """The results that a CTE is compared with."""

    amounts: Amounts
    by_column: Mapping[str, Floats]
    """The earlier amounts, under the name of the column that they are compared with."""
    notices: Sequence[Notice]


def earlier_results_in(table: CellTable, columns: Sequence[str]) -> Amounts:
    """Return the named columns of an earlier file, or all its columns if it lacks any of those."""
    try:
        return results_in(table, columns)
    except InputError as error:
        if error.code != "no-such-column":
            raise
    return results_in(table)


def pair_with_earlier(results: Amounts, earlier: Amounts) -> EarlierResults:
    """Pair the columns by their headings. If each file has only one column, pair those."""
    notices = [*earlier.notices, *_doubts(results, earlier)]
    in_lower_case = {name.lower(): name for name in earlier.columns}
    earlier_name = {
        name: name if name in earlier.columns else in_lower_case[name.lower()]
        for name in results.columns
        if name.lower() in in_lower_case
    }
    if not earlier_name and len(results.columns) == len(earlier.columns) == 1:
        [name] = results.columns
        [earlier_name[name]] = earlier.columns
        text = f"{name} is compared with the column {earlier_name[name]} of {earlier.place}."
        notices.append(note("columns-paired", text))
    if not earlier_name:
        raise InputError(
            "against",
            f"{earlier.place} has none of the columns {', '.join(results.columns)}. Its columns "
            f"are {', '.join(earlier.columns)}. Use the same headings in both files.",
            code="no-such-column",
        )
    if unpaired := [name for name in results.columns if name not in earlier_name]:
        text = (
            f"No change is shown for the columns that {earlier.place} lacks: {', '.join(unpaired)}."
        )
        notices.append(note("no-earlier-column", text))
    by_column = {name: earlier.columns[other] for name, other in earlier_name.items()}
    return EarlierResults(earlier, by_column, notices)


def _doubts(results: Amounts, earlier: Amounts) -> Iterator[Notice]:
    """Yield whatever else than the business could have moved the CTE."""
    counts = (
        f"{results.place} has {len(results):,} scenarios, and {earlier.place} has {len(earlier):,}."
    )
    if results.numbers is not None and earlier.numbers is not None:
        shared = len(set(results.numbers).intersection(earlier.numbers))
        if shared < max(len(results), len(earlier)):
            text = f"The scenario numbers differ. {counts} They share {shared:,}. {_MOVES_A_CTE}"
            yield warning("scenarios-differ", text)
    elif len(results) != len(earlier):
        yield warning("scenarios-differ", f"{counts} {_MOVES_A_CTE}")
    else:
        unnumbered = results if results.numbers is None else earlier
        yield note(
            "scenarios-not-compared",
            f"{unnumbered.place} has no scenario numbers. Check that both runs used the same "
            "scenarios, because using other scenarios moves a CTE by itself.",
        )
    if results.scale.lower() != earlier.scale.lower():
        marked = results if results.scale else earlier
        yield warning(
            "amounts-are-scaled",
            f"Only {marked.place} is marked {marked.scale!r}. Check that both files are in the "
            "same unit.",
        )
