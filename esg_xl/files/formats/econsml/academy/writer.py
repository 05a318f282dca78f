"""Writes the Academy's EconSML and its offsets file, without copying the workbook's mistakes."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.core.notices import Notice, warning
from esg_xl.files.formats.econsml.academy.markup import (
    BLENDED_FUNDS,
    COUNTRY_ID,
    FUND_IDS,
    TREASURY_GRADE,
    Template,
    fund_name,
    workbook_value_name,
)
from esg_xl.files.formats.econsml.base import (
    XML_DECLARATION,
    CreationInfo,
    EconsmlWriter,
    creation_info,
)
from esg_xl.files.formats.econsml.declarations import (
    CURVE_TAG,
    EQUITY_TAG,
    HOME_COUNTRY,
    TREASURY_CURVE,
    Declarations,
    Slot,
    declarations_for,
)
from esg_xl.files.formats.econsml.factories import ArraysByName
from esg_xl.files.formats.writer import Output, cannot_hold
from esg_xl.numerics.arrays import Bytes, Floats, Integers
from esg_xl.numerics.decimals import csv_rows
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.curves import UST_SERIES

_ACADEMY_SEED = "200"
_GAP = "\0"  # Marks a number's place in the markup. XML can hold no such character.
_LINE_END_ENTITIES = {"\n": "&#10;", "\r": "&#13;"}  # So that each tag stays on one line.
_MOST_SERIES_LISTED = 5
_BYTES_BESIDE_THE_DECIMALS = 2
_BYTES_OF_LABEL_AND_OFFSET = 70


@dataclass(frozen=True)
class _ScenarioNumbers:
    """One scenario's values as text, with commas between them."""

    scenario: int
    starting_curve: bytes
    records: bytes


class AcademyEconsmlWriter(EconsmlWriter[list[_ScenarioNumbers]]):
    """Writes the Academy's layout."""

    footer = b"</Scenarios>\r\n</ScenarioCollection>\r\n"
    offsets_header = f"{XML_DECLARATION}\r\n<ScenarioIndex>\r\n".encode()
    offsets_entry = b'<Offset id="%d">%d</Offset>\r\n'

    def __init__(self, info: SetInfo, output: Output) -> None:
        super().__init__(info, output, _checked_declarations(info))
        start = _start_month(info)
        step = _even_step(info)
        declarations = self.storage.declarations
        (curve,) = declarations.curves
        self._curve_series = list(declarations.stored_series(curve).values())
        self._funds = _written_funds(info)
        self._lost_funds = _funds_in_no_file(info, output)

        creation = creation_info(info, output, declarations)
        if info.model == "academy" and not creation.seed:
            creation = replace(creation, seed=_ACADEMY_SEED)
        self.header = _joined(_first_section(creation, start, step, curve.factory, self._funds))

        first_record = _record(start, curve.value_names, funds=[])
        self._initial = _template(["<InitialConditions>", *first_record, "</InitialConditions>"])
        records = []
        for month in info.months[1:]:
            records += _record(start + month, curve.value_names, self._funds)
        self._scenario = _template([*records, "</Scenario>"])

        value_bytes = self._scenario.gap_count * (output.digits + _BYTES_BESIDE_THE_DECIMALS)
        scenario_bytes = self._scenario.markup_bytes + value_bytes + _BYTES_OF_LABEL_AND_OFFSET
        self.expected_bytes = len(info.numbers) * scenario_bytes
        self._starting_curve: bytes | None = None
        self._scenarios_written = 0

    def format_scenarios(self, numbers: Integers, stored: ArraysByName) -> list[_ScenarioNumbers]:
        curve = [stored[name] for name in self._curve_series]
        starting_curves = np.stack([values[:, 0] for values in curve], axis=-1)
        later_curves = [values[:, 1:] for values in curve]
        returns = [_returns(fund, numbers, stored[fund]) for fund in self._funds]
        records = np.stack([*later_curves, *returns], axis=-1)
        rows = zip(
            numbers.tolist(), self._lines(starting_curves), self._lines(records), strict=True
        )
        return [_ScenarioNumbers(*row) for row in rows]

    def _lines(self, values: Floats) -> list[bytes]:
        """Return a line for each scenario, in the form that `Template.fill` takes."""
        text = csv_rows(values.reshape(len(values), -1), self.digits, trim=True).tobytes()
        return text.split(b"\n")[:-1]

    def scenario_elements(self, formatted: list[_ScenarioNumbers]) -> Iterator[tuple[int, Bytes]]:
        for numbers in formatted:
            if self._starting_curve is None:
                # The file holds month 0 once, before the first scenario.
                self._starting_curve = numbers.starting_curve
                self.write(self._initial.fill(b"", numbers.starting_curve))
            if numbers.starting_curve != self._starting_curve:
                raise _holds_only(
                    f"one starting curve, and scenario {numbers.scenario} starts from a different "
                    "curve than the first scenario"
                )
            self._scenarios_written += 1
            label = self._scenarios_written
            yield label, self._scenario.fill(b'<Scenario ID="%d">\r\n' % label, numbers.records)

    def offsets_footer(self) -> bytes:
        return b"</ScenarioIndex>\r\n"

    def warnings(self) -> list[Notice]:
        notices = super().warnings()
        if self._lost_funds:
            text = (
                f"The Academy's EconSML has no place for {' or '.join(self._lost_funds)}. To keep "
                "every fund, write another format too."
            )
            notices.append(warning("funds-left-out", text))
        return notices


def _holds_only(what: str) -> InputError:
    return cannot_hold(
        f"the Academy's EconSML holds {what}. Choose the esg-xl layout, or leave econsml out."
    )


def _checked_declarations(info: SetInfo) -> Declarations:
    """Return the declarations of a set, after refusing one that this layout cannot hold."""
    if info.model == "fsm":
        raise _holds_only("Treasury par yields and funds, not the Financial Scenario Model")
    if lacking := [name for name in UST_SERIES if name not in info.names]:
        raise _holds_only(f"the ten Treasury rates, and this set lacks {', '.join(lacking)}")

    names = tuple(name for name in info.names if name not in _omitted_funds(info))
    declarations = declarations_for(replace(info, names=names))
    others = [
        name
        for name, slot in declarations.slots()
        if name not in FUND_IDS and not _is_on_treasury_curve(slot) and not _is_own_fund(name, slot)
    ]
    if others:
        listed = ", ".join(others[:_MOST_SERIES_LISTED])
        if len(others) > _MOST_SERIES_LISTED:
            listed += f" or {len(others) - _MOST_SERIES_LISTED} more"
        raise _holds_only(f"the Treasury curve and US funds, and has no place for {listed}")
    return declarations


def _is_on_treasury_curve(slot: Slot) -> bool:
    return slot.tag == CURVE_TAG and slot.country == HOME_COUNTRY and slot.name == TREASURY_CURVE


def _is_own_fund(name: str, slot: Slot) -> bool:
    """Return whether a series is a further fund, which a reader will know by its own name."""
    return slot.tag == EQUITY_TAG and slot.country == HOME_COUNTRY and fund_name(name) == name


def _omitted_funds(info: SetInfo) -> list[str]:
    """Return FIXED and BALANCED, which the workbook omits, unless the user has redefined them."""
    own_blends = {blend.name for blend in info.blends}
    return [name for name in BLENDED_FUNDS if name in info.names and name not in own_blends]


def _written_funds(info: SetInfo) -> list[str]:
    """Return the workbook's seven funds in its order, and then the user's own, such as blends."""
    standard = [fund for fund in FUND_IDS if fund in info.names]
    omitted = _omitted_funds(info)
    return [*standard, *(fund for fund in info.funds if fund not in standard + omitted)]


def _quoted_id(fund: str) -> str:
    """Return a fund's id in quotes: the workbook's id for it, or else its own name."""
    return quoteattr(FUND_IDS.get(fund, fund))


def _funds_in_no_file(info: SetInfo, output: Output) -> list[str]:
    """Return the funds that this file leaves out, unless another format is written with them."""
    formats_with_every_series = set(output.files) - {"econsml", "draws"}
    if formats_with_every_series:
        return []
    return _omitted_funds(info)


def _start_month(info: SetInfo) -> Month:
    if info.start is None:
        raise cannot_hold(
            "the Academy's EconSML dates each record, and this set does not say when it starts."
        ).with_advice("Give its month with `convert --start`, or choose the esg-xl layout.")
    return info.start


def _even_step(info: SetInfo) -> int:
    """Return the months from one record to the next."""
    steps: set[int] = set(np.diff(info.months).tolist())
    if len(steps) != 1 or info.months[0] != 0:
        raise _holds_only("evenly spaced dates from month 0, and this set has other dates")
    return steps.pop()


def _returns(fund: str, numbers: Integers, wealth: Floats) -> Floats:
    """Return each period's return, from a fund's cumulative wealth."""
    has_no_returns = (wealth[:, 0] != 1) | (wealth[:, :-1] == 0).any(axis=1)
    if has_no_returns.any():
        raise _holds_only(
            f"returns, and {fund} has none in scenario {numbers[has_no_returns.argmax()]}: its "
            "wealth must start at 1 and never be 0"
        )
    returns: Floats = wealth[:, 1:] / wealth[:, :-1] - 1
    return returns


def _first_section(
    creation: CreationInfo, start: Month, step: int, factory: str, funds: Sequence[str]
) -> list[str]:
    """Return the lines of the file that come before its starting curve."""
    creation_fields = {
        "Generator": creation.generator,
        "GeneratorSeed": creation.seed,
        "CreatorName": creation.creator,
        "CreationDate": creation.created,
        "Comments": creation.comments,
    }
    structure_fields = {"Startmonth": start.month, "Startyear": start.year, "MonthsPerPeriod": step}
    curve_fields = {
        "Name": "US Treasury",
        "QualityScale": TREASURY_GRADE,
        "QualityLevel": "1",
        "Type": factory,
    }
    curve = _element("YieldCurve", curve_fields, f' Grade="{TREASURY_GRADE}"')
    equity_types = [f"<EquityType id={_quoted_id(fund)}/>" for fund in funds]

    lines = [XML_DECLARATION, "<ScenarioCollection>"]
    lines += _element("CreationInfo", creation_fields)
    lines += _element("StructureInfo", structure_fields)
    lines += ["<YieldCurves>", *curve, "</YieldCurves>"]
    lines += ["<Countries>", f'<Country id="{COUNTRY_ID}"/>', "</Countries>"]
    lines += ["<EquityTypes>", *equity_types, "</EquityTypes>"]
    lines.append("<Scenarios>")
    return lines


def _element(tag: str, fields: Mapping[str, str | int], attributes: str = "") -> list[str]:
    """Return the lines of an element that has a child for each field."""
    lines = [f"<{tag}{attributes}>"]
    for name, value in fields.items():
        lines.append(f"<{name}>{escape(str(value), _LINE_END_ENTITIES)}</{name}>")
    lines.append(f"</{tag}>")
    return lines


def _record(month: Month, value_names: Sequence[str], funds: Sequence[str]) -> list[str]:
    """Return the lines of one date's record, with a gap for each number."""
    lines = [
        f'<EconConditions Date="{month}-01" Country="{COUNTRY_ID}">',
        f'<YieldCurve Grade="{TREASURY_GRADE}">',
    ]
    for value_name in value_names:
        lines.append(f'<V N="{workbook_value_name(value_name)}">{_GAP}</V>')
    lines.append("</YieldCurve>")
    for fund in funds:
        lines += [
            f"<EquityReturn id={_quoted_id(fund)}>",
            "<Income>0</Income>",
            f"<Growth>{_GAP}</Growth>",
            "</EquityReturn>",
        ]
    lines.append("</EconConditions>")
    return lines


def _joined(lines: Sequence[str]) -> bytes:
    return "".join(f"{line}\r\n" for line in lines).encode()


def _template(lines: Sequence[str]) -> Template:
    return Template(_joined(lines).split(_GAP.encode()))
