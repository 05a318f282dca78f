"""Describe a set that has no manifest, from what its parts say and what the user states."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from statistics import median_high

from esg_xl.core.errors import InputError
from esg_xl.core.months import MOST_YEARS, STEP_NAMES, STEPS
from esg_xl.files.formats.reader import Reader, StatedFacts, compact
from esg_xl.files.imports.scenarios.evidence import (
    doubts,
    lacks_month_0,
    money_step,
    shown_step,
    uneven_start,
)
from esg_xl.files.imports.scenarios.one_series import OneSeries
from esg_xl.files.imports.scenarios.table_reader import TableReader
from esg_xl.files.sets.finding import subsets_files
from esg_xl.files.sets.read_options import ReadOptions
from esg_xl.files.tables.digits import set_digits
from esg_xl.scenarios.numbering import SUBSET_SIZES
from esg_xl.scenarios.series import WEALTH_SERIES
from esg_xl.scenarios.set_info import SetInfo


def settle(
    path: Path, found: Sequence[Reader], options: ReadOptions
) -> tuple[SetInfo, list[Reader]]:
    """The description, and the parts to read. Beside the ten files, UST.csv only gives facts."""
    alone = {part.names[0] for part in found if isinstance(part, OneSeries)}
    parts = [p for p in found if isinstance(p, OneSeries) or not set(p.names) <= alone]
    tables = [part for part in found if isinstance(part, TableReader)]
    funds = [p for p in parts if isinstance(p, OneSeries) and p.names[0] in WEALTH_SERIES]
    for fund in funds:
        fund.growth_factors = options.growth_factors
    for part in parts:
        part.scan()

    months = parts[0].months or _months(tables, options, str(path))
    if options.other_step(months):
        raise InputError(
            str(path),
            f"lists or names its times, and they are not {options.step}: the second is month "
            f"{months[1]}. Leave out --set-step, or mend its heading or title.",
        )
    if months[0] and len(funds) == len(parts) and all(map(_is_near_1, funds)):
        for fund in funds:
            fund.lacks_its_1 = True
        parts[0].warn(f"The funds begin at month {months[0]}, so month 0 is taken to be 1.")
        months = compact([0, *months])
    numbers, is_numbered = _numbers(parts, path)
    digits = set_digits([part.shown_digits() for part in parts])
    doubted = doubts(tables, months) if tables else []
    info = SetInfo(
        numbers=numbers,
        months=months,
        names=tuple(dict.fromkeys(name for part in parts for name in part.names)),
        rates=options.rates or "bond",
        read_from=path.resolve().name,
        digits=digits,
    )
    stated = _stated_facts(found, tables)
    info = replace(
        info,
        start=stated.start,
        rates=stated.rates or info.rates,
        attributes=stated.attributes or info.attributes,
    )
    unused = options.unused(info, "the file", takes_growth_factors=bool(funds))
    warnings = (*info.warnings, *(w for part in found for w in part.warnings), *doubted, *unused)
    attributes = replace(info.attributes, is_numbered=is_numbered and info.attributes.is_numbered)
    return replace(info, warnings=tuple(dict.fromkeys(warnings)), attributes=attributes), parts


def _is_near_1(fund: OneSeries) -> bool:
    """As wealth is after a step. Exactly 1 throughout is a start, whatever its label says."""
    distance = abs(fund.first[fund.names[0]][:, 0] - 1)
    return bool(0 < distance.max() < 0.9)


def _stated_facts(parts: Sequence[Reader], tables: Sequence[TableReader]) -> StatedFacts:
    stated = StatedFacts()
    for part in parts:
        stated = stated.filled_from(part.stated)
    kinds = {part.stated.rates: part for part in parts if part.stated.rates}
    if len(kinds) > 1:
        raise InputError(
            kinds["spot"].place,
            f"holds spot rates, but {kinds['bond'].name} does not. Keep one kind.",
        )
    dated = next((table.times.start for table in tables if table.times.start), None)
    return replace(stated, start=dated or stated.start)


def _months(tables: Sequence[TableReader], options: ReadOptions, place: str) -> Sequence[int]:
    # The tables outvote one that is cut off, so that the error names the right one.
    usual = median_high(len(table.times.counts) for table in tables)
    listing = [table for table in tables if table.times.unit]
    model = min(
        listing or [table for table in tables if len(table.times.counts) == usual],
        key=lambda table: table.times.is_relative,
    )
    step = model.times.unit or _step(tables, model, options, place)
    months = model.times.months(step)
    if model.times.is_from_title and not options.step and months[1:]:
        model.warn(f"By its title, the second time of {model.name} is month {months[1]}.")
    for table in tables:
        is_listed = table.times.unit or not table.times.is_relative
        ours, theirs = (replace(t, unit=t.unit or step) for t in (model.times, table.times))
        if is_listed and not ours.agree(theirs):
            raise InputError(table.place, f"has other times than {model.name}. Get a whole copy.")
    uneven = uneven_start(tables) if model.times.is_relative else None
    if uneven and lacks_month_0(uneven, months):
        first = months[1] if months[1:] else step
        months = [month + first for month in months]
        for table in tables:
            table.times = replace(
                table.times, start=table.times.start and table.times.start + -first
            )
    if months[-1] > 12 * MOST_YEARS:
        raise InputError(
            place,
            f"its {len(months)} times would run past {MOST_YEARS} years. Check the time step.",
        )
    return compact(months)


def _step(
    tables: Sequence[TableReader], model: TableReader, options: ReadOptions, place: str
) -> int:
    if options.step is None:
        step, why = shown_step(tables, model, place)
        model.warn(f"The time step is taken to be {STEP_NAMES[step]}: {why}.")
        return step
    step = STEPS[options.step]
    # Over a few steps, or as growth factors, MONEY says too little to doubt the user.
    shown = None if options.growth_factors or len(model.times.counts) < 6 else money_step(tables)
    if shown and not 1 / 2 <= shown / step <= 2:
        model.warn(f"MONEY grows as if the step were {STEP_NAMES[shown]}, not {options.step}.")
    return step


def _numbers(parts: Sequence[Reader], path: Path) -> tuple[Sequence[int], bool]:
    """The scenario numbers; or a count of the rows, and False."""
    tables = [part for part in parts if isinstance(part, TableReader)]
    if not tables:
        return parts[0].numbers or (), True
    labelled = max(tables, key=lambda table: (table.is_headed_scenario, table.has_labels))
    numbers = labelled.scenario_numbers()
    counted = [labelled] if labelled.has_labels else tables[:3]
    count = len(numbers) if numbers else median_high(table.count() for table in counted)
    for table in tables:
        if table.said_count() not in (None, count):
            table.warn(f"{table.name} says {table.said_count():,} scenarios, but holds {count:,}.")
    if numbers:
        return numbers, True
    if count in SUBSET_SIZES and (lists := subsets_files(path if path.is_dir() else path.parent)):
        labelled.warn(
            f"The files do not say which scenarios they hold, so they are counted from 1. If they "
            f"are the subset of {count:,}, {lists[0].name} lists their numbers."
        )
    return range(1, count + 1), False
