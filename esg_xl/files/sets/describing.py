"""Describe a set that has no manifest, from what its files say and what the user states."""

from collections.abc import Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from statistics import median_high

from esg_xl.core.errors import InputError, shown
from esg_xl.core.notices import notes_among, warning, warnings_among, without_repeats
from esg_xl.files.formats.reader import Reader, StatedFacts, as_range_if_even
from esg_xl.files.imports.scenarios.doubts import doubts
from esg_xl.files.imports.scenarios.goes_table import GoesTable
from esg_xl.files.imports.scenarios.one_series import OneSeries
from esg_xl.files.imports.scenarios.table_reader import TableReader
from esg_xl.files.imports.scenarios.timing import find_months
from esg_xl.files.imports.scenarios.units import starts_at_1
from esg_xl.files.sets.finding import subsets_files
from esg_xl.files.sets.read_options import ReadOptions
from esg_xl.files.tables.digits import digits_of_set
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.numbering import SUBSET_SIZES
from esg_xl.scenarios.series import SeriesKind
from esg_xl.scenarios.set_info import SetInfo

# Enough for a table that is cut off to be outvoted, without a pass through every table.
_TABLES_TO_COUNT = 3
_VALUES_AT_ONCE = 50_000


def readers_of_values(readers: Sequence[Reader]) -> list[Reader]:
    """Return the readers that give the set's values.

    Beside the ten files of one maturity each, UST.csv only gives facts such as the time step.
    """
    in_own_files = {reader.series for reader in readers if isinstance(reader, OneSeries)}
    return [
        reader
        for reader in readers
        if isinstance(reader, OneSeries) or not set(reader.names) <= in_own_files
    ]


def describe(path: Path, all_readers: Sequence[Reader], options: ReadOptions) -> SetInfo:
    """Return the description of the set at `path`, and tell its readers how to read their funds."""
    readers = readers_of_values(all_readers)
    tables = _tables_among(all_readers)
    _refuse_repeated_series(readers)
    funds = [r for r in readers if isinstance(r, OneSeries) and r.is_fund(r.series)]
    for fund in funds:
        fund.holds_growth_factors = options.growth_factors
    for reader in readers:
        reader.scan()

    months = _months(path, readers, tables, options)
    if months[0] != 0 and len(funds) == len(readers) and all(map(_begins_after_a_step, funds)):
        months = _with_month_0_put_in(funds, months)
    numbers = _scenario_numbers(readers)
    count = _scenario_count(readers) if numbers is None else len(numbers)
    _warn_of_count(path, _tables_among(readers), count, is_numbered=numbers is not None)
    digits = digits_of_set([reader.shown_digits() for reader in readers])
    doubted = doubts(tables, months) if tables else []

    stated = _stated_facts(all_readers)
    info = SetInfo(
        numbers=range(1, count + 1) if numbers is None else numbers,
        months=months,
        names=tuple(dict.fromkeys(name for reader in readers for name in reader.names)),
        start=stated.start,
        rates=stated.rates or options.rates or "bond",
        read_from=path.resolve().name,
        digits=digits,
        attributes=_attributes(stated, tables, is_numbered=numbers is not None),
    )
    info = with_own_funds(info, readers)
    notices = without_repeats(
        [*(notice for reader in all_readers for notice in reader.notices), *doubted]
    )
    unused = options.unused(info, "the file", uses_growth_factors=bool(funds))
    return replace(
        info, warnings=tuple(warnings_among(notices)), notices=(*notes_among(notices), *unused)
    )


def with_own_funds(info: SetInfo, readers: Sequence[Reader]) -> SetInfo:
    """Record as wealth each series of no known kind that starts at 1 in every scenario.

    A set with a manifest needs this too, since earlier releases did not record a user's funds.
    """
    if info.months[0] != 0:
        return info
    kinds = dict(info.attributes.kinds)
    unknown = [n for n in info.names if n not in kinds and info.kind(n) is SeriesKind.OTHER]
    for reader in readers:
        names = [name for name in unknown if name in reader.names]
        kinds.update(dict.fromkeys(_starting_at_1(reader, names, info), SeriesKind.WEALTH))
    return replace(info, attributes=replace(info.attributes, kinds=kinds))


def _starting_at_1(reader: Reader, names: list[str], info: SetInfo) -> list[str]:
    """Return those of these series that start at 1 throughout. Stops reading once none is left."""
    if not names:
        return names
    size = max(1, _VALUES_AT_ONCE // len(info.months))
    # A damaged file is refused when its values are asked for. Until then, the others can be read.
    with suppress(InputError), closing(reader.blocks(names, size, info)) as blocks:
        for read_block in blocks:
            block = read_block()
            names = [name for name in names if starts_at_1(block[name])]
            if not names:
                break
    return names


def _tables_among(readers: Sequence[Reader]) -> list[TableReader]:
    return [reader for reader in readers if isinstance(reader, TableReader)]


def _refuse_repeated_series(readers: Sequence[Reader]) -> None:
    """Refuse two tables with the same series, such as tabs that each hold half the scenarios."""
    for index, reader in enumerate(readers):
        for earlier in readers[:index]:
            if set(reader.names) == set(earlier.names):
                raise InputError(
                    reader.place,
                    f"holds the same series as {earlier.name}. If they are parts of one set, join "
                    "them under one heading. Otherwise keep only one of them.",
                    code="set-in-parts",
                )


def _months(
    path: Path, readers: Sequence[Reader], tables: Sequence[TableReader], options: ReadOptions
) -> Sequence[int]:
    months = readers[0].months
    if months is None:
        months = find_months(tables, options.step, options.growth_factors, str(path))
    if options.contradicts_step(months):
        raise InputError(
            str(path),
            f"shows its own times, and they are not {options.step}. The first time after the "
            f"start is month {months[1]}.",
            code="step-contradicted",
            advice="Leave out --set-step, or correct the table's heading or title.",
        )
    return months


def _begins_after_a_step(fund: OneSeries) -> bool:
    """Return whether a fund's first values are near 1. Exactly 1 throughout is its start."""
    distance_from_1 = abs(fund.sample[fund.series][:, 0] - 1)
    return bool(0 < distance_from_1.max() < 0.9)


def _with_month_0_put_in(funds: Sequence[OneSeries], months: Sequence[int]) -> Sequence[int]:
    """Have the funds' readers put in their starting wealth of 1, and return the months with 0."""
    for fund in funds:
        fund.lacks_month_0 = True
    text = f"The funds begin at month {months[0]}, so their wealth at month 0 is assumed to be 1."
    funds[0].notify(warning("month-0-assumed", text))
    return as_range_if_even([0, *months])


def _best_labelled(tables: Sequence[TableReader]) -> TableReader:
    """Return the table whose labels are most likely to be scenario numbers."""
    return max(tables, key=lambda table: (table.is_headed_scenario, table.has_labels))


def _scenario_numbers(readers: Sequence[Reader]) -> Sequence[int] | None:
    """Return the set's scenario numbers, or None if its files do not hold them."""
    tables = _tables_among(readers)
    if not tables:
        return readers[0].numbers
    if len(readers) == 1 and isinstance(tables[0], GoesTable) and tables[0].is_read_in_one_pass:
        return tables[0].estimated_numbers()  # A `GoesSet` finds the true ones as it is read.
    labelled = _best_labelled(tables)
    _refuse_names_in_another_order(labelled, tables)
    return labelled.scenario_numbers()


def _refuse_names_in_another_order(labelled: TableReader, tables: Sequence[TableReader]) -> None:
    """Refuse tables that name the same scenarios in different orders."""
    expected = labelled.labels.names
    if not expected:
        return
    for table in tables:
        if set(table.labels.names) != set(expected):
            continue
        for name, due in zip(table.labels.names, expected, strict=False):
            if name != due:
                raise InputError(
                    table.place,
                    f"has scenario {shown(name)} where {labelled.name} has {shown(due)}. Put the "
                    "scenarios in the same order in every table.",
                    code="other-scenarios",
                )


def _scenario_count(readers: Sequence[Reader]) -> int:
    """Return the number of scenarios in tables that do not number them."""
    tables = _tables_among(readers)
    labelled = _best_labelled(tables)
    if labelled.has_labels:
        return labelled.count()
    return median_high(table.count() for table in tables[:_TABLES_TO_COUNT])


def _warn_of_count(
    path: Path, tables: Sequence[TableReader], count: int, is_numbered: bool
) -> None:
    """Warn if a title gives another count, or if the set may be a subset that a file lists."""
    for table in tables:
        in_title = table.count_in_titles()
        if in_title is not None and in_title != count:
            text = (
                f"The title of {table.name} says that there are {in_title:,} scenarios, but the "
                f"table holds {count:,}."
            )
            table.notify(warning("count-differs-from-title", text))
    if is_numbered or count not in SUBSET_SIZES:
        return
    if lists := subsets_files(path if path.is_dir() else path.parent):
        text = (
            "The files do not say which scenarios they hold, so they are counted from 1. If they "
            f"are the subset of {count:,}, {lists[0].name} lists their numbers."
        )
        _best_labelled(tables).notify(warning("scenarios-counted", text))


def _stated_facts(readers: Sequence[Reader]) -> StatedFacts:
    """Return what the files together say of their set. Dated times overrule a title's start."""
    reader_of_rates = {reader.stated.rates: reader for reader in readers}
    if "spot" in reader_of_rates and "bond" in reader_of_rates:
        raise InputError(
            reader_of_rates["spot"].place,
            f"holds spot rates, but {reader_of_rates['bond'].name} holds par yields. A set must "
            "have only one kind of rate.",
            code="mixed-rate-kinds",
        )
    stated = StatedFacts()
    for reader in readers:
        stated = stated.filled_from(reader.stated)
    for table in _tables_among(readers):
        if table.times.start is not None:
            return replace(stated, start=table.times.start)
    return stated


def _attributes(
    stated: StatedFacts, tables: Sequence[TableReader], is_numbered: bool
) -> SetAttributes:
    """Return the attributes that the files state, and the kinds that their units show."""
    attributes = stated.attributes or SetAttributes()
    own_rates = {name: SeriesKind.RATE for table in tables for name in table.units.rates}
    return replace(
        attributes,
        kinds={**attributes.kinds, **own_rates},
        is_numbered=is_numbered and attributes.is_numbered,
    )
