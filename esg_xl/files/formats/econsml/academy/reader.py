"""Reads the Academy's EconSML.

The dates and series are taken from the first scenario's records, since the workbook's first section
can be wrong. The other scenarios are read as bytes where that is possible (see byte_reader.py).
Reading them as XML is slow, but it takes any spelling and it explains a fault.
"""

from collections.abc import Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.limits import MOST_DIGITS
from esg_xl.core.months import Month, parse_month
from esg_xl.core.notices import Notice, warning
from esg_xl.core.values import parse_choice, parse_number, parse_whole
from esg_xl.files.formats.econsml.academy.byte_reader import ByteReader
from esg_xl.files.formats.econsml.academy.markup import (
    BLENDED_FUNDS,
    COUNTRY_ID,
    TREASURY_GRADE,
    fund_name,
    standard_value_name,
)
from esg_xl.files.formats.econsml.base import (
    EconsmlReader,
    file_elements,
    invalid_econsml,
    line_of,
)
from esg_xl.files.formats.econsml.declarations import (
    CURVE_TAG,
    DEFAULT_FACTORY,
    HOME_COUNTRY,
    HOME_CURRENCY,
    TREASURY_CURVE,
    Declarations,
    DeclaredCurve,
    DeclaredSeries,
)
from esg_xl.files.formats.econsml.factories import ArraysByName
from esg_xl.files.formats.reader import Blocks, checked_axes, wrong_length
from esg_xl.files.tables.text.safe_xml import Element, local_name
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.rebuilt import as_rebuilt
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.yield_curve import FACTORIES

# The tags of esg-xl's layout, by the workbook's tags in lower case.
_CREATION_TAGS = {
    "creatorname": "Creator",
    "generator": "Generator",
    "generatorseed": "Seed",
    "creationdate": "Created",
}
_RETURN_TAGS = ("Income", "Growth")  # A fund's return is their sum.
_USUAL_DIGITS = 5


class _Column(NamedTuple):
    """One of the numbers that every record holds."""

    owner: str
    """A curve's grade, or a fund's name."""
    value_name: str
    """The name of one of that curve's values, or else Income or Growth."""

    @property
    def is_return(self) -> bool:
        return self.value_name in _RETURN_TAGS


@dataclass(frozen=True)
class _Records:
    """The dated records of a scenario, or the one record of InitialConditions."""

    dates: list[Month]
    columns: list[_Column]
    values: Floats
    """A row for each record."""
    is_in_one_order: bool
    """Whether every record lists its values in the order of `columns`."""
    decimals: int
    """The most decimals that any value shows. They are counted in the first scenario alone."""


@dataclass(frozen=True)
class _Beginning:
    """All that a file holds, up to the end of its first scenario."""

    fields: Mapping[str, str]
    """CreationInfo and StructureInfo, by their names in lower case."""
    factories: Mapping[str, str]
    """The factory of each curve, by the curve's grade."""
    initial: _Records
    first_scenario: _Records


class AcademyEconsmlReader(EconsmlReader):
    """Reads the Academy's layout, whose scenarios are labelled 1, 2, 3 and not by their numbers."""

    def __init__(self, path: Path) -> None:
        self.paths = [path]
        self._path = path
        self._date_warnings: list[Notice] = []
        beginning = self._read_beginning()
        self._initial = beginning.initial
        self._first = beginning.first_scenario
        self._grades = _grades_by_curve_name(self._first)
        try:
            start = self._take_dates(beginning.fields)
            declarations = _declarations_in(beginning)
            comment = beginning.fields.get("comments", "")
            self.declare(declarations, start, comment, is_numbered=False)
        except InputError as error:
            raise error.at(f"{self.place}, {error.field}") from None
        self._funds = [equity.name for equity in declarations.equities]

        # Trailing zeros are dropped. Some return will show every digit, but a level curve may not.
        fewest_digits = 1 if self._funds else _USUAL_DIGITS
        self.digits = min(max(self._first.decimals, fewest_digits), MOST_DIGITS)
        self._byte_reader = None
        if self._first.is_in_one_order:
            self._byte_reader = ByteReader.learn(path, self._first.values)

    def _read_beginning(self) -> _Beginning:
        fields: dict[str, str] = {}
        factories: dict[str, str] = {}
        initial = None
        tags = ("CreationInfo", "StructureInfo", "YieldCurves", "InitialConditions", "Scenario")
        with closing(self._elements(*tags)) as sections:
            for section in sections:
                tag = local_name(section)
                if tag in ("CreationInfo", "StructureInfo"):
                    fields |= _fields_of(section)
                elif tag == "YieldCurves":
                    for curve in section:
                        grade = curve.get("Grade", "").strip()
                        factories[grade] = _fields_of(curve).get("type", "")
                elif tag == "InitialConditions":
                    initial = read_records(section, self.place)
                elif initial is None or len(initial.values) != 1:
                    raise invalid_econsml(
                        self.place,
                        "must have InitialConditions with one record, the starting curve, "
                        "before its scenarios. Get a whole copy.",
                    )
                else:
                    self._check_label(section, 1)
                    return _Beginning(fields, factories, initial, read_records(section, self.place))
        raise InputError(
            self.place, "holds no scenarios. Check that it is the right file.", code="no-scenarios"
        )

    def _take_dates(self, fields: Mapping[str, str]) -> Month:
        """Set the months from the first scenario's dates, and return the start."""
        dates = self._first.dates
        stated_starts = _stated_starts(self._initial, fields)
        step = _even_step(dates if len(dates) > 1 else [min(stated_starts), *dates])
        start = dates[0] + -step
        # A file may call its first record's month the start. Any other start may mean that the
        # first records are missing.
        if start not in stated_starts and dates[0] not in stated_starts:
            raise _uneven_dates(stated_starts[0], dates[0])
        _, self.months = checked_axes([1], range(0, step * len(dates) + 1, step), "Scenario 1")

        name = self._path.name
        if other_starts := set(stated_starts) - {start}:
            text = f"{name} gives {min(other_starts)} as its start, but its dates give {start}."
            self._date_warnings.append(warning("start-differs-from-dates", text))
        stated_step = fields.get("monthsperperiod", str(step))
        if stated_step != str(step):
            text = f"{name} says {stated_step} months a period, but its dates give {step}."
            self._date_warnings.append(warning("step-differs-from-dates", text))
        return start

    def scan(self) -> None:
        count = self._byte_reader.scenario_count() if self._byte_reader else None
        if not count:
            count = sum(1 for _ in self._elements("Scenario"))
        self.numbers = range(1, count + 1)

    def annotate(self, info: SetInfo) -> SetInfo:
        notices = list(self._date_warnings)
        if self._funds:
            digits = info.digits or _USUAL_DIGITS
            info = as_rebuilt(info, self._funds, digits, BLENDED_FUNDS)
            notices.append(self._rebuilt_wealth_warning(digits))
        return replace(info, warnings=tuple(dict.fromkeys((*info.warnings, *notices))))

    def _rebuilt_wealth_warning(self, digits: int) -> Notice:
        # Each period's return can be off by half a unit in its last digit.
        largest_error = (len(self.months) - 1) * 0.5 * 10.0**-digits
        percent = np.format_float_positional(100 * largest_error, 2, fractional=False, trim="-")
        return warning(
            "wealth-rebuilt",
            f"{self._path.name} holds returns rounded to {digits} decimals, so the funds' wealth "
            f"is rebuilt and not exact. By month {self.months[-1]} it may be off by about "
            f"{percent}% of itself.",
        )

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        with closing(self._all_scenarios()) as all_scenarios:
            for numbers in info.batches(size):
                scenarios = list(islice(all_scenarios, len(numbers)))
                if len(scenarios) < len(numbers):
                    raise wrong_length(self.place, info, too_short=True)
                yield partial(self._series_of, names, scenarios)
            if next(all_scenarios, None) is not None:
                raise wrong_length(self.place, info, too_short=False)

    def fetch(
        self, names: Sequence[str], numbers: Sequence[int], info: SetInfo
    ) -> ArraysByName | None:
        if not self._byte_reader or not all(number in info.numbers for number in numbers):
            return None
        labels = [info.numbers.index(number) + 1 for number in numbers]
        scenarios = self._byte_reader.through_offsets(labels)
        return self._series_of(names, scenarios) if scenarios else None

    def _all_scenarios(self) -> Generator[Floats, None, None]:
        """Yield each scenario's values: from its bytes while that works, and then from XML."""
        read_as_bytes = 0
        if self._byte_reader:
            with closing(self._byte_reader.scenarios()) as quick_scenarios:
                for values in quick_scenarios:
                    if values is None:
                        break
                    read_as_bytes += 1
                    yield values
                else:
                    return  # The whole file was read.
        with closing(self._elements("Scenario")) as elements:
            remaining = islice(elements, read_as_bytes, None)
            for label, scenario in enumerate(remaining, start=read_as_bytes + 1):
                self._check_label(scenario, label)
                yield read_records(scenario, self.place, self._first).values

    def _elements(self, *tags: str) -> Generator[Element, None, None]:
        return file_elements(self._path, *tags, allow_windows_text=True)

    def _check_label(self, scenario: Element, label: int) -> None:
        if scenario.get("ID", "").strip() != str(label):
            raise invalid_econsml(
                line_of(scenario, self.place),
                f'should hold Scenario ID="{label}", since the IDs count the scenarios from 1. '
                "One is missing, repeated or out of order.",
            )

    def _series_of(self, names: Sequence[str], scenarios: Sequence[Floats]) -> ArraysByName:
        return self.collect_series(names, partial(self._stored_series, np.stack(scenarios)))

    def _stored_series(self, values: Floats, name: str) -> Floats:
        """Return one series from month 0, out of values by scenario, record and column."""
        slot = self.slots[name]
        columns = self._first.columns
        series = np.ones((len(values), len(self.months)))
        if slot.tag == CURVE_TAG:
            column = _Column(self._grades[slot.name], slot.value_name)
            series[:, 0] = self._initial.values[0, self._initial.columns.index(column)]
            series[:, 1:] = values[..., columns.index(column)]
            return series

        # A fund's wealth is the running product of 1 + Income + Growth.
        for tag in _RETURN_TAGS:
            column = _Column(slot.name, tag)
            if column in columns:
                series[:, 1:] += values[..., columns.index(column)]
        return series.cumprod(axis=1)


def _fields_of(section: Element) -> dict[str, str]:
    """Return the texts of an element's attributes and children, by their names in lower case."""
    fields = {str(name).lower(): str(text).strip() for name, text in section.attrib.items()}
    for child in section:
        fields[local_name(child).lower()] = (child.text or "").strip()
    return fields


def _stated_starts(initial: _Records, fields: Mapping[str, str]) -> list[Month]:
    """Return the start that InitialConditions gives, and the one that StructureInfo gives."""
    starts = list(initial.dates)
    if fields.get("startyear") and fields.get("startmonth"):
        year = parse_whole(fields["startyear"], "Startyear", 1900, 2199)
        month = parse_whole(fields["startmonth"], "Startmonth", 1, 12)
        starts.append(Month(year, month))
    if not starts:
        raise invalid_econsml("StructureInfo", "lacks Startyear or Startmonth. Get a whole copy.")
    return starts


def _even_step(dates: Sequence[Month]) -> int:
    """Return the months from one date to the next, which must always be the same."""
    shortest_gap = min(later.ordinal - earlier.ordinal for earlier, later in pairwise(dates))
    step = max(1, shortest_gap)
    for earlier, later in pairwise(dates):
        if later != earlier + step:
            raise _uneven_dates(earlier, later)
    return step


def _uneven_dates(earlier: Month, later: Month) -> InputError:
    return invalid_econsml(
        "Scenario 1",
        f"has {later} after {earlier}, but its dates must rise evenly from the start. A record is "
        "missing, repeated or out of order.",
    )


def _grades_by_curve_name(records: _Records) -> dict[str, str]:
    """Return each curve's grade by our name for it, which is the grade itself except for UST."""
    grades = {}
    for column in records.columns:
        if not column.is_return:
            name = TREASURY_CURVE if column.owner == TREASURY_GRADE else column.owner
            grades[name] = column.owner
    return grades


def _declarations_in(beginning: _Beginning) -> Declarations:
    """Declare the curves and funds that the first scenario's records hold."""
    columns = beginning.first_scenario.columns
    curve_columns = [column for column in columns if not column.is_return]
    if not set(curve_columns) <= set(beginning.initial.columns):
        raise invalid_econsml("InitialConditions", "lacks values that the scenarios' curves have.")

    declarations = Declarations(countries={HOME_COUNTRY: HOME_CURRENCY})
    for workbook_tag, our_tag in _CREATION_TAGS.items():
        if text := beginning.fields.get(workbook_tag):
            declarations.creation[our_tag] = text
    for fund in dict.fromkeys(column.owner for column in columns if column.is_return):
        declarations.equities.append(DeclaredSeries(HOME_COUNTRY, fund))
    for name, grade in _grades_by_curve_name(beginning.first_scenario).items():
        factory = parse_choice(beginning.factories.get(grade) or DEFAULT_FACTORY, "Type", FACTORIES)
        value_names = tuple(column.value_name for column in curve_columns if column.owner == grade)
        declarations.curves.append(DeclaredCurve(HOME_COUNTRY, name, factory, value_names))
    return declarations


def read_records(parent: Element, place: str, first_scenario: _Records | None = None) -> _Records:
    """Read the records of a Scenario or InitialConditions element as XML.

    Every record must hold the same values. If `first_scenario` is given, the records must also have
    its dates and its values.
    """
    columns = first_scenario.columns if first_scenario else []
    dates = []
    rows = []
    number_texts: set[str] = set()
    is_in_one_order = True
    for record in parent:
        line = line_of(record, place)
        _check_record(record, place)
        if "Date" in record.attrib or local_name(parent) == "Scenario":
            dates.append(parse_month(record.get("Date", ""), f"{line}, Date"))
        if first_scenario:
            _check_latest_date(dates, first_scenario.dates, line)

        items = list(_number_elements(record, place))
        listed = [column for column, _ in items]
        if not columns:
            columns = list(dict.fromkeys(listed))
        _check_columns(listed, columns, line)
        if listed != columns:
            is_in_one_order = False

        numbers = {column: parse_number(item.text, line_of(item, place)) for column, item in items}
        rows.append([numbers[column] for column in columns])
        if first_scenario is None:
            number_texts.update((item.text or "").strip() for _, item in items)

    if not columns or (first_scenario and len(dates) < len(first_scenario.dates)):
        raise invalid_econsml(
            line_of(parent, place), f"its {local_name(parent)} lacks records. Get a whole copy."
        )
    decimals = max(map(_decimals_in, number_texts), default=0)
    return _Records(dates, columns, np.array(rows), is_in_one_order, decimals)


def _check_record(record: Element, place: str) -> None:
    if local_name(record) != "EconConditions":
        raise _unknown_element(record, place)
    if record.get("Country", COUNTRY_ID).strip().upper() not in (COUNTRY_ID, HOME_COUNTRY):
        raise invalid_econsml(
            line_of(record, place),
            f"is for another country than {COUNTRY_ID}, which cannot be read.",
        )


def _check_latest_date(dates: Sequence[Month], expected_dates: Sequence[Month], line: str) -> None:
    row = len(dates) - 1
    if row >= len(expected_dates) or dates[row] != expected_dates[row]:
        raise invalid_econsml(
            line, f"is dated {dates[row]}, unlike the first scenario's record. Get a whole copy."
        )


def _check_columns(listed: list[_Column], expected: list[_Column], line: str) -> None:
    """Refuse a record that does not hold each of the expected values exactly once."""
    if sorted(listed) == sorted(expected):
        return
    for column in (*expected, *listed):
        if listed.count(column) != expected.count(column):
            raise invalid_econsml(
                line,
                f"holds {column.owner} {column.value_name} {listed.count(column)} times. Every "
                "record must hold the same values, once each.",
            )


def _number_elements(record: Element, place: str) -> Iterator[tuple[_Column, Element]]:
    """Yield each element of a record that holds a number, and which number that is."""
    for group in record:
        group_tag = local_name(group)
        for item in group:
            tag = local_name(item)
            if group_tag == "YieldCurve" and tag == "V":
                value_name = standard_value_name(item.get("N", "").strip().lower())
                yield _Column(group.get("Grade", "").strip(), value_name), item
            elif group_tag == "EquityReturn" and tag in _RETURN_TAGS:
                yield _Column(fund_name(group.get("id", "").strip()), tag), item
            else:
                raise _unknown_element(item, place)
        holds_text_alone = len(group) == 0 and (group.text or "").strip()
        if holds_text_alone:
            raise _unknown_element(group, place)


def _unknown_element(element: Element, place: str) -> InputError:
    return invalid_econsml(
        line_of(element, place),
        f"{local_name(element)} is not part of the Academy's EconSML here, and cannot be read. "
        "Take it out.",
    )


def _decimals_in(number_text: str) -> int:
    """Return how many decimals a number shows.

    >>> _decimals_in("-.0012"), _decimals_in("1.5E-04"), _decimals_in("4.79%")
    (4, 5, 4)
    """
    mantissa, _, exponent = number_text.rstrip("% ").upper().partition("E")
    decimals = len(mantissa.partition(".")[2]) - int(exponent or 0)
    if number_text.endswith("%"):
        decimals += 2
    return decimals
