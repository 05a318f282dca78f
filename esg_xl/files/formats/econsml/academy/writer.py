"""Writes the Academy's EconSML and its ScenarioIndex, without the workbook's slips."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple
from xml.sax.saxutils import escape

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.files.formats.econsml.academy.names import (
    BLENDS,
    COUNTRY,
    CURVE,
    FUND_IDS,
    GRADE,
    HOME,
    short_name,
)
from esg_xl.files.formats.econsml.academy.template import Template
from esg_xl.files.formats.econsml.factories import Series
from esg_xl.files.formats.econsml.layout import Layout, layout_for
from esg_xl.files.formats.econsml.writing import DECLARATION, IndexedWriter, creation_info
from esg_xl.files.formats.writer import Output
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.decimals import csv_rows
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.curves import UST_SERIES

_ACADEMY_SEED = "200"
_NUMBER = "\0"  # Marks a number's place in the markup; XML can hold no such character.
_OTHER_LAYOUT = "Choose the esg-xl layout, or leave econsml out."


class _Lines(NamedTuple):
    """A line of numbers for each scenario: its curve at month 0, and all its records."""

    numbers: list[int]
    initial: list[bytes]
    records: list[bytes]


class AcademyEconsmlWriter(IndexedWriter):
    footer = b"</Scenarios>\r\n</ScenarioCollection>\r\n"
    index_header = f"{DECLARATION}\r\n<ScenarioIndex>\r\n".encode()
    index_entry = b'<Offset id="%d">%d</Offset>\r\n'

    def __init__(self, info: SetInfo, output: Output) -> None:
        super().__init__(info, output, _layout(info))
        start, step = _calendar(info)
        layout = self.storage.layout
        (curve,) = layout.curves
        self._points = list(layout.stored_series(curve).values())
        self._funds = [fund for fund in FUND_IDS if fund in info.names]
        # Other files of the set that hold every series make up for what this one cannot.
        whole = {*output.files} - {"econsml", "draws"}
        self._left_out = [] if whole else [name for name in BLENDS if name in info.names]

        creation = creation_info(info, output, layout)
        if info.model == "academy":
            creation["Seed"] = creation["Seed"] or _ACADEMY_SEED
        self.header = _text(_first_section(creation, start, step, curve["factory"], self._funds))
        first = _record(start, curve["values"], [])
        self._initial = _template(["<InitialConditions>", *first, "</InitialConditions>"])
        records = (_record(start + m, curve["values"], self._funds) for m in info.months[1:])
        self._scenario = _template([*(line for lines in records for line in lines), "</Scenario>"])
        each = self._scenario.markup_bytes + self._scenario.numbers * (output.digits + 2) + 70
        self.expected_bytes = len(info.numbers) * each
        self._starting_curve: bytes | None = None
        self._count = 0

    def encode_stored(self, numbers: Integers, stored: Series) -> _Lines:
        curves = [stored[name] for name in self._points]
        returns = [_returns(fund, numbers, stored[fund]) for fund in self._funds]
        records = np.stack([*(values[:, 1:] for values in curves), *returns], axis=-1)
        initial = np.stack([values[:, 0] for values in curves], axis=-1)
        lines = (
            csv_rows(values.reshape(len(numbers), -1), self.digits, trim=True).tobytes()
            for values in (initial, records)
        )
        return _Lines(numbers.tolist(), *(text.split(b"\n")[:-1] for text in lines))

    def scenarios(self, encoded: _Lines) -> Iterator[tuple[int, object]]:
        for number, initial, records in zip(*encoded, strict=True):
            if self._starting_curve is None:
                self._starting_curve = initial
                self.write(self._initial.fill(b"", initial))
            if initial != self._starting_curve:
                raise _cannot_hold(
                    f"one starting curve, and scenario {number} starts from another than the first"
                )
            self._count += 1
            yield self._count, self._scenario.fill(b'<Scenario ID="%d">\r\n' % self._count, records)

    def index_footer(self) -> bytes:
        return b"</ScenarioIndex>\r\n"

    def warnings(self) -> list[str]:
        left_out = (
            f"The Academy's EconSML has no place for {' or '.join(self._left_out)}. To keep every "
            "fund, write another format too."
        )
        return [*super().warnings(), *[left_out] * bool(self._left_out)]


def _cannot_hold(what: str) -> InputError:
    return InputError("files", f"the Academy's EconSML holds {what}. {_OTHER_LAYOUT}")


def _layout(info: SetInfo) -> Layout:
    if info.model == "fsm":
        raise _cannot_hold("Treasury par yields and funds, not the Financial Scenario Model")
    if lacking := [name for name in UST_SERIES if name not in info.names]:
        raise _cannot_hold(f"the ten Treasury rates, and this set lacks {', '.join(lacking)}")
    layout = layout_for(replace(info, names=tuple(n for n in info.names if n not in BLENDS)))
    others = [
        name
        for name, slot in layout.slots()
        if name not in FUND_IDS and slot[:3] != ("Curve", HOME, CURVE)
    ]
    if others:
        listed = ", ".join(others[:5]) + f" or {len(others) - 5} more" * (len(others) > 5)
        raise _cannot_hold(f"the Treasury curve and seven funds, with no place for {listed}")
    return layout


def _calendar(info: SetInfo) -> tuple[Month, int]:
    """The start, and the months in a period."""
    if info.start is None:
        raise InputError(
            "files",
            "the Academy's EconSML dates each record, and this set does not say when it starts. "
            "Give its month with `convert --start`, or choose the esg-xl layout.",
        )
    steps = set(np.diff(info.months).tolist())
    if len(steps) != 1 or info.months[0] != 0:
        raise _cannot_hold("evenly spaced dates from month 0, and this set's are not")
    return info.start, steps.pop()


def _returns(fund: str, numbers: Integers, wealth: Floats) -> Floats:
    unfit = (wealth[:, 0] != 1) | (wealth[:, :-1] == 0).any(axis=1)
    if unfit.any():
        raise _cannot_hold(
            f"returns, and {fund} has none in scenario {numbers[unfit.argmax()]}: its wealth must "
            "start at 1 and never be 0"
        )
    returns: Floats = wealth[:, 1:] / wealth[:, :-1] - 1
    return returns


def _text(lines: Sequence[str]) -> bytes:
    return "\r\n".join([*lines, ""]).encode()


def _template(lines: Sequence[str]) -> Template:
    return Template(_text(lines).split(_NUMBER.encode()))


def _section(tag: str, fields: dict[str, object], attributes: str = "") -> list[str]:
    one_line = {"\n": "&#10;", "\r": "&#13;"}
    inside = (f"<{name}>{escape(str(text), one_line)}</{name}>" for name, text in fields.items())
    return [f"<{tag}{attributes}>", *inside, f"</{tag}>"]


def _first_section(
    creation: dict[str, str], start: Month, step: int, factory: str, funds: Sequence[str]
) -> list[str]:
    made: dict[str, object] = {
        "Generator": creation["Generator"],
        "GeneratorSeed": creation["Seed"],
        "CreatorName": creation["Creator"],
        "CreationDate": creation["Created"],
        "Comments": creation["Comments"],
    }
    structure = {"Startmonth": start.month, "Startyear": start.year, "MonthsPerPeriod": step}
    curve = {"Name": "US Treasury", "QualityScale": GRADE, "QualityLevel": 1, "Type": factory}
    return [
        *(DECLARATION, "<ScenarioCollection>"),
        *_section("CreationInfo", made),
        *_section("StructureInfo", dict(structure)),
        *("<YieldCurves>", *_section("YieldCurve", curve, f' Grade="{GRADE}"'), "</YieldCurves>"),
        *("<Countries>", f'<Country id="{COUNTRY}"/>', "</Countries>"),
        *("<EquityTypes>", *(f'<EquityType id="{FUND_IDS[f]}"/>' for f in funds), "</EquityTypes>"),
        "<Scenarios>",
    ]


def _record(month: Month, values: Sequence[str], funds: Sequence[str]) -> list[str]:
    lines = [f'<EconConditions Date="{month}-01" Country="{COUNTRY}">']
    lines += [f'<YieldCurve Grade="{GRADE}">']
    lines += [*(f'<V N="{short_name(value)}">{_NUMBER}</V>' for value in values), "</YieldCurve>"]
    for fund in funds:
        lines += [f'<EquityReturn id="{FUND_IDS[fund]}">', "<Income>0</Income>"]
        lines += [f"<Growth>{_NUMBER}</Growth>", "</EquityReturn>"]
    return [*lines, "</EconConditions>"]
