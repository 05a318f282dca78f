"""Reads the Academy's EconSML by its records, since the workbook's first section can be wrong."""

from collections.abc import Generator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import islice, pairwise
from pathlib import Path

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.limits import MOST_DIGITS
from esg_xl.core.months import Month
from esg_xl.core.values import parse_choice, parse_whole
from esg_xl.files.formats.econsml.academy.names import BLENDS, CURVE, GRADE, HOME
from esg_xl.files.formats.econsml.academy.records import RETURN_PARTS, Key, Records, read_records
from esg_xl.files.formats.econsml.academy.shortcut import Shortcut
from esg_xl.files.formats.econsml.layout import Layout
from esg_xl.files.formats.econsml.reading import EconsmlReader, file_elements
from esg_xl.files.formats.reader import Blocks, Series, checked_axes, wrong_length
from esg_xl.files.tables.text.safe_xml import Element, local_name
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.rebuilt import as_rebuilt
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.yield_curve import FACTORIES

_CREATION = {
    "creatorname": "Creator",
    "generator": "Generator",
    "generatorseed": "Seed",
    "creationdate": "Created",
}
_USUAL, _USUAL_DIGITS = "LinearInterp", 5


class AcademyEconsmlFile(EconsmlReader):
    def __init__(self, path: Path) -> None:
        self.paths = [path]
        self._notes: list[str] = []
        stated, factories, self._initial, self._first = self._beginning()
        try:
            start = self._calendar(stated)
            layout = self._layout_of_records(stated, factories)
            self.declare(layout, start, stated.get("comments", ""), is_numbered=False)
        except InputError as error:
            raise InputError(f"{self.place}, {error.field}", error.problem) from None
        self._funds = [name for _, name in layout.equities]
        # Trailing zeros are dropped. Returns show every digit all the same; a level curve may not.
        shown = max(self._first.decimals, 1 if self._funds else _USUAL_DIGITS)
        self.digits = min(shown, MOST_DIGITS)
        self._shortcut = Shortcut.learn(path, self._first)

    def _beginning(self) -> tuple[dict[str, str], dict[str, str], Records, Records]:
        """What the first section states, each grade's factory, month 0 and the first scenario."""
        stated: dict[str, str] = {}
        factories: dict[str, str] = {}
        initial = None
        tags = ("CreationInfo", "StructureInfo", "YieldCurves", "InitialConditions", "Scenario")
        with closing(self._elements(*tags)) as sections:
            for section in sections:
                match local_name(section):
                    case "YieldCurves":
                        for curve in section:
                            factory = _fields(curve).get("type", "")
                            factories[curve.get("Grade", "").strip()] = factory
                    case "InitialConditions":
                        initial = read_records(section, self.place)
                    case "Scenario" if initial is None or len(initial.values) != 1:
                        raise InputError(
                            self.place,
                            "must have InitialConditions with one record, the starting curve, "
                            "before its scenarios. Get a whole copy.",
                        )
                    case "Scenario" if initial is not None:
                        self._check_label(section, 1)
                        return stated, factories, initial, read_records(section, self.place)
                    case _:
                        stated |= _fields(section)
        raise InputError(self.place, "holds no scenarios. Check that it is the right file.")

    def _calendar(self, stated: Mapping[str, str]) -> Month:
        """Set the months from the dates, and return the start."""
        dates, said = self._first.dates, list(self._initial.dates)
        if stated.get("startyear") and stated.get("startmonth"):
            year = parse_whole(stated["startyear"], "Startyear", 1900, 2199)
            said.append(Month(year, parse_whole(stated["startmonth"], "Startmonth", 1, 12)))
        if not said:
            raise InputError("StructureInfo", "lacks Startyear or Startmonth. Get a whole copy.")
        step = _step(dates if dates[1:] else [min(said), *dates])
        start = dates[0] + -step
        # A start in the first record's own month leaves no room for a record to be missing.
        if not {start, dates[0]} & set(said):
            raise _uneven(said[0], dates[0])
        if others := set(said) - {start}:
            self._notes.append(f"says it starts in {min(others)}; by its dates it is {start}")
        self.months = checked_axes([1], range(0, step * len(dates) + 1, step), "Scenario 1")[1]
        if (period := stated.get("monthsperperiod", str(step))) != str(step):
            self._notes.append(f"says {period} months a period; by its dates it is {step}")
        return start

    def _layout_of_records(self, stated: Mapping[str, str], factories: Mapping[str, str]) -> Layout:
        keys = self._first.keys
        points = [key for key in keys if key.value not in RETURN_PARTS]
        if not set(points) <= set(self._initial.keys):
            raise InputError("InitialConditions", "lacks values that the scenarios' curves have.")
        self._grades = {CURVE if key.owner == GRADE else key.owner: key.owner for key in points}
        funds = dict.fromkeys(key.owner for key in keys if key.value in RETURN_PARTS)
        return Layout(
            creation={ours: stated[tag] for tag, ours in _CREATION.items() if stated.get(tag)},
            countries={HOME: "USD"},
            equities=[[HOME, fund] for fund in funds],
            curves=[
                {
                    "country": HOME,
                    "name": name,
                    "factory": parse_choice(factories.get(grade) or _USUAL, "Type", FACTORIES),
                    "values": [key.value for key in points if key.owner == grade],
                }
                for name, grade in self._grades.items()
            ],
        )

    def scan(self) -> None:
        count = self._shortcut and self._shortcut.last_label()
        count = count or sum(1 for _ in self._elements("Scenario"))
        self.numbers = range(1, count + 1)

    def annotate(self, info: SetInfo) -> SetInfo:
        notes = list(self._notes)
        if self._funds:
            digits = info.digits or _USUAL_DIGITS
            info = as_rebuilt(info, self._funds, digits, BLENDS)
            most = (len(self.months) - 1) * 0.5 * 10.0**-digits
            share = np.format_float_positional(100 * most, 2, fractional=False, trim="-")
            notes.append(
                f"holds returns rounded to {digits} decimals, so the funds' wealth is rebuilt and "
                f"not exact: by month {self.months[-1]} it may be off by about {share}% of itself"
            )
        named = [f"{self.paths[0].name} {note}." for note in notes]
        return replace(info, warnings=tuple(dict.fromkeys((*info.warnings, *named))))

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        with closing(self._scenarios()) as scenarios:
            for numbers in info.batches(size):
                found = list(islice(scenarios, len(numbers)))
                if len(found) < len(numbers):
                    raise wrong_length(self.place, info, too_short=True)
                yield partial(self._series, names, found)
            if next(scenarios, None) is not None:
                raise wrong_length(self.place, info, too_short=False)

    def fetch(self, names: Sequence[str], numbers: Sequence[int], info: SetInfo) -> Series | None:
        if not (self._shortcut and all(number in info.numbers for number in numbers)):
            return None
        found = self._shortcut.through_offsets([info.numbers.index(n) + 1 for n in numbers])
        return self._series(names, found) if found else None

    def _scenarios(self) -> Generator[Floats, None, None]:
        """Each one's values, record by key."""
        done = 0
        if self._shortcut:
            with closing(self._shortcut.scenarios()) as quick:
                for values in quick:
                    if values is None:
                        break
                    done += 1
                    yield values
                else:
                    return
        with closing(self._elements("Scenario")) as scenarios:
            for label, scenario in enumerate(islice(scenarios, done, None), done + 1):
                self._check_label(scenario, label)
                yield read_records(scenario, self.place, self._first).values

    def _elements(self, *names: str) -> Generator[Element, None, None]:
        return file_elements(self.paths[0], *names, or_windows=True)

    def _check_label(self, scenario: Element, label: int) -> None:
        if scenario.get("ID", "").strip() != str(label):
            raise InputError(
                f"{self.place}, line {scenario.sourceline}",
                f'should hold Scenario ID="{label}", since the IDs count the scenarios from 1. '
                "One is missing, repeated or out of order.",
            )

    def _series(self, names: Sequence[str], found: Sequence[Floats]) -> Series:
        values = np.stack(found)
        columns = {key: column for column, key in enumerate(self._first.keys)}

        def stored(name: str) -> Floats:
            slot, series = self.slots[name], np.ones((len(found), len(self.months)))
            if slot.tag == "Curve":
                key = Key(self._grades[slot.name], slot.value)
                series[:, 0] = self._initial.values[0, self._initial.keys.index(key)]
                series[:, 1:] = values[..., columns[key]]
                return series
            for key in (Key(slot.name, part) for part in RETURN_PARTS):
                series[:, 1:] += values[..., columns[key]] if key in columns else 0
            return series.cumprod(axis=1)

        return self.series(names, stored)


def _step(dates: Sequence[Month]) -> int:
    step = max(1, min(later.ordinal - earlier.ordinal for earlier, later in pairwise(dates)))
    for earlier, later in pairwise(dates):
        if later != earlier + step:
            raise _uneven(earlier, later)
    return step


def _uneven(earlier: Month, later: Month) -> InputError:
    return InputError(
        "Scenario 1",
        f"has {later} after {earlier}, but its dates must rise evenly from the start. A record is "
        "missing, repeated or out of order.",
    )


def _fields(section: Element) -> dict[str, str]:
    """Its attributes and children, by their names in lower case."""
    fields = {str(name).lower(): str(text).strip() for name, text in section.attrib.items()}
    return fields | {local_name(item).lower(): (item.text or "").strip() for item in section}
