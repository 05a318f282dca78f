"""Writes and reads EconSML in esg-xl's layout, which has a list of values for each series.

    <Scenario number="7">
    <ExchRates/>
    <Economy country="US">
    <Curve name="UST">
    <Value name="d003">0.03670 0.03591 ...</Value>
    ...
    </Curve>
    <Equity name="US">1.00000 1.02114 ...</Equity>
    </Economy>
    </Scenario>

econsml.xsd is the whole schema.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import IO, NamedTuple
from xml.sax.saxutils import quoteattr

import numpy as np
from lxml import etree

from esg_xl.core.errors import InputError
from esg_xl.core.limits import MOST_DIGITS
from esg_xl.core.months import parse_month
from esg_xl.core.values import parse_choice, parse_number, parse_whole
from esg_xl.files.formats.econsml.base import (
    XML_DECLARATION,
    EconsmlReader,
    EconsmlWriter,
    creation_info,
    file_elements,
    invalid_econsml,
    line_of,
    offsets_path,
)
from esg_xl.files.formats.econsml.declarations import (
    CURVE_TAG,
    EXCHANGE_RATE_TAG,
    Declarations,
    DeclaredCurve,
    DeclaredSeries,
    Slot,
    declarations_for,
)
from esg_xl.files.formats.econsml.factories import ArraysByName
from esg_xl.files.formats.reader import Blocks, checked_axes, wrong_length
from esg_xl.files.formats.writer import Output
from esg_xl.files.tables.text.decoding import decode, read_bytes
from esg_xl.files.tables.text.guards import LARGEST_UNZIPPED
from esg_xl.files.tables.text.safe_xml import PARSER_OPTIONS, Element, local_name
from esg_xl.numerics.arrays import Floats, Integers
from esg_xl.numerics.decimals import csv_rows
from esg_xl.numerics.number_text import parse_plain
from esg_xl.scenarios.numbering import MOST_SCENARIOS, describe_numbers, parse_numbers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.yield_curve import FACTORIES

_FIRST_LINE = f"{XML_DECLARATION}\n".encode()
_BYTES_BESIDE_THE_DECIMALS = 4
_MARKUP_BYTES_PER_SERIES = 40

_SECTIONS_BY_COUNTRY = ("MiscRates", "EquityTypes", "YieldCurves")
_SECTIONS = ("CreationInfo", "StructureInfo", "Countries", "Currencies", *_SECTIONS_BY_COUNTRY)

_SCENARIO_START = re.compile(rb"""<Scenario\s+number\s*=\s*["'](\d+)["']""")
_SCENARIO_START_BYTES = 64
_SCENARIO_END = b"</Scenario>"
_FILE_SIZE = re.compile(r"""<FileSize\s+bytes=["'](\d{1,18})""")
_READ_SIZE = 65_536
_MOST_OFFSETS_SEARCHED_BY_NUMBER = 19

_NumberedElements = list[tuple[int, bytes]]
"""Each scenario's number and its XML."""
_ScenarioTexts = dict[Slot, str]
"""The text of each series of one scenario: its values, with spaces between them."""


class OwnEconsmlWriter(EconsmlWriter[_NumberedElements]):
    """Writes esg-xl's layout."""

    footer = b"</Scenarios>\n</ScenarioCollection>\n"
    offsets_header = _FIRST_LINE + b"<ScenarioOffsets>\n"
    offsets_entry = b'<Offset scenario="%d" byte="%d"/>\n'

    def __init__(self, info: SetInfo, output: Output) -> None:
        super().__init__(info, output, declarations_for(info))
        value_bytes = len(info.months) * (output.digits + _BYTES_BESIDE_THE_DECIMALS)
        series_bytes = value_bytes + _MARKUP_BYTES_PER_SERIES
        self.expected_bytes = len(info.numbers) * len(self.storage.names) * series_bytes
        self.header = _first_section(info, output, self.storage.declarations)
        *self._markup_before, self._closing_markup = _scenario_markup(self.storage.declarations)

    def format_scenarios(self, numbers: Integers, stored: ArraysByName) -> _NumberedElements:
        lines_by_series = []
        for name in self.storage.names:
            text = csv_rows(stored[name], self.digits).tobytes()
            lines_by_series.append(text.replace(b",", b" ").split(b"\r\n"))
        scenarios = []
        for row, number in enumerate(numbers.tolist()):
            pieces = [b'<Scenario number="%d">\n' % number]
            for markup, lines in zip(self._markup_before, lines_by_series, strict=True):
                pieces += (markup, lines[row])
            pieces.append(self._closing_markup)
            scenarios.append((number, b"".join(pieces)))
        return scenarios

    def scenario_elements(self, formatted: _NumberedElements) -> _NumberedElements:
        return formatted

    def offsets_footer(self) -> bytes:
        return b'<FileSize bytes="%d"/>\n</ScenarioOffsets>\n' % self.written


def _first_section(info: SetInfo, output: Output, declarations: Declarations) -> bytes:
    """Return all of the file that comes before the first scenario."""
    root = etree.Element("ScenarioCollection")
    creation = creation_info(info, output, declarations)
    creation_texts = {
        "Creator": creation.creator,
        "Generator": creation.generator,
        "Seed": creation.seed,
        "Created": creation.created,
        "Comments": creation.comments,
    }
    structure_texts = {
        "StartMonth": str(info.start or ""),
        "ScenarioNumbers": describe_numbers(info.numbers),
        "Months": " ".join(map(str, info.months)),
        "Digits": str(output.digits),
    }
    _add_texts(root, "CreationInfo", creation_texts)
    _add_texts(root, "StructureInfo", structure_texts)
    _add_declarations(root, declarations)
    document = etree.tostring(root, encoding="unicode", pretty_print=True).encode()
    return _FIRST_LINE + document.removesuffix(b"</ScenarioCollection>\n") + b"<Scenarios>\n"


def _add_texts(root: Element, section_tag: str, texts: Mapping[str, str]) -> None:
    """Add a section with an element for each text that is not empty."""
    section = etree.SubElement(root, section_tag)
    for tag, text in texts.items():
        if text:
            etree.SubElement(section, tag).text = text


def _add_declarations(root: Element, declarations: Declarations) -> None:
    def add_item(section: Element, tag: str, **attributes: str) -> None:
        etree.SubElement(section, tag, {name: text for name, text in attributes.items() if text})

    countries = etree.SubElement(root, "Countries")
    for code, currency in declarations.countries.items():
        add_item(countries, "Country", code=code, currency=currency)

    currencies = etree.SubElement(root, "Currencies")
    for code in dict.fromkeys([*declarations.countries.values(), *declarations.exchange_rates]):
        if code:
            quoted = "true" if code in declarations.exchange_rates else ""
            add_item(currencies, "Currency", code=code, quoted=quoted)

    rates = etree.SubElement(root, "MiscRates")
    for rate in declarations.rates:
        add_item(rates, "MiscRate", country=rate.country, name=rate.name)

    equities = etree.SubElement(root, "EquityTypes")
    for equity in declarations.equities:
        add_item(equities, "EquityType", country=equity.country, name=equity.name)

    curves = etree.SubElement(root, "YieldCurves")
    for curve in declarations.curves:
        add_item(
            curves,
            "YieldCurve",
            country=curve.country,
            name=curve.name,
            factory=curve.factory,
            values=" ".join(curve.value_names),
        )


class _OpeningTag(NamedTuple):
    name: str
    attributes: str = ""


def _scenario_markup(declarations: Declarations) -> list[bytes]:
    """Return the markup that stands before each series of a scenario, and then what ends it."""
    pieces = []
    markup = "" if declarations.exchange_rates else "<ExchRates/>\n"
    open_tags: list[_OpeningTag] = []
    for _, slot in declarations.slots():
        wanted_tags = _tags_around(slot)
        # Close what this series is not inside, and then open what it is inside.
        while open_tags != wanted_tags[: len(open_tags)]:
            markup += f"</{open_tags.pop().name}>\n"
        new_tags = wanted_tags[len(open_tags) :]
        markup += "\n".join(f"<{tag.name}{tag.attributes}>" for tag in new_tags)
        pieces.append(markup.encode())
        open_tags = wanted_tags
        markup = ""
    closing_tags = "".join(f"</{tag.name}>\n" for tag in reversed(open_tags))
    return [*pieces, f"{closing_tags}</Scenario>\n".encode()]


def _tags_around(slot: Slot) -> list[_OpeningTag]:
    """Return the elements that a series is inside, from the outermost."""
    if slot.tag == EXCHANGE_RATE_TAG:
        return [
            _OpeningTag("ExchRates"),
            _OpeningTag(slot.tag, f" currency={quoteattr(slot.name)}"),
        ]
    tags = [
        _OpeningTag("Economy", f" country={quoteattr(slot.country)}"),
        _OpeningTag(slot.tag, f" name={quoteattr(slot.name)}"),
    ]
    if slot.value_name:
        tags.append(_OpeningTag("Value", f" name={quoteattr(slot.value_name)}"))
    return tags


@dataclass(frozen=True)
class _Item:
    """An element inside the first section, such as one Country."""

    tag: str
    text: str
    attributes: Mapping[str, str]


_Sections = Mapping[str, list[_Item]]


class OwnEconsmlReader(EconsmlReader):
    """Reads esg-xl's layout from start to end, or single scenarios through the offsets file."""

    def __init__(self, path: Path) -> None:
        self.paths = [path]
        self._path = path
        self._offsets = _OffsetsFile(path)
        sections = _read_first_section(path)
        try:
            self._take_first_section(sections)
        except KeyError as missing:
            raise invalid_econsml(
                self.place,
                f"its first section lacks {missing}, so it is not EconSML as esg-xl reads it. "
                "Compare it with econsml.xsd.",
            ) from None
        except InputError as error:
            raise error.at(f"{self.place}, {error.field}") from None

    def _take_first_section(self, sections: _Sections) -> None:
        """Set the months, numbers, digits and series. A KeyError names what the file lacks."""
        structure = {item.tag: item.text for item in sections["StructureInfo"]}
        months = [parse_number(month, "Months") for month in structure["Months"].split()]
        _, self.months = checked_axes([1], months, "Months")
        if "ScenarioNumbers" in structure:
            self.numbers = parse_numbers(structure["ScenarioNumbers"], "ScenarioNumbers")
        if "Digits" in structure:
            self.digits = parse_whole(structure["Digits"], "Digits", 1, MOST_DIGITS)

        declarations = _declarations_in(sections)
        comment = declarations.creation.pop("Comments", "")
        start = None
        if structure.get("StartMonth"):
            start = parse_month(structure["StartMonth"], "StartMonth")
        self.declare(declarations, start, comment, is_numbered=True)

    def scan(self) -> None:
        if self.numbers is None:
            numbers = map(self._number_of, file_elements(self._path, "Scenario"))
            self.numbers, _ = checked_axes(numbers, self.months, self.place)

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        with closing(file_elements(self._path, "Scenario")) as elements:
            for numbers in info.batches(size):
                scenarios = self._texts_of(islice(elements, len(numbers)), numbers)
                if len(scenarios) < len(numbers):
                    raise wrong_length(self.place, info, too_short=True)
                yield partial(self._parse_series, names, numbers, scenarios)
            if next(elements, None) is not None:
                raise wrong_length(self.place, info, too_short=False)
        if self._offsets.path.exists():
            self._offsets.check(info.numbers)

    def fetch(
        self, names: Sequence[str], numbers: Sequence[int], info: SetInfo
    ) -> ArraysByName | None:
        if self.numbers is None or not self._offsets.path.exists():
            return None
        # A range can be searched at once, however long it is.
        held = self.numbers if isinstance(self.numbers, range) else set(self.numbers)
        if not all(number in held for number in numbers):
            return None
        scenarios = self._texts_of(self._offsets.scenario_elements(numbers), numbers)
        return self._parse_series(names, numbers, scenarios)

    def _number_of(self, scenario: Element) -> int:
        return parse_whole(scenario.get("number"), f"{self.place}, Scenario", 1, MOST_SCENARIOS)

    def _texts_of(
        self, elements: Iterable[Element], numbers: Sequence[int]
    ) -> list[_ScenarioTexts]:
        """Return the texts of Scenario elements, which must have these numbers."""
        scenarios = []
        for number, element in zip(numbers, elements, strict=False):
            slots_and_texts = list(_slots_and_texts(element))
            texts = dict(slots_and_texts)
            if self._number_of(element) != number or len(texts) < len(slots_and_texts):
                raise invalid_econsml(
                    line_of(element, self.place),
                    f"should hold scenario {number}, with each series once.",
                )
            scenarios.append(texts)
        return scenarios

    def _parse_series(
        self, names: Sequence[str], numbers: Sequence[int], scenarios: list[_ScenarioTexts]
    ) -> ArraysByName:
        return self.collect_series(names, partial(self._parse_stored, numbers, scenarios))

    def _parse_stored(
        self, numbers: Sequence[int], scenarios: list[_ScenarioTexts], name: str
    ) -> Floats:
        """Return one stored series, with a row per scenario."""
        texts = [scenario.get(self.slots[name], "") for scenario in scenarios]
        month_count = len(self.months)
        lines = "\n".join([*texts, ""]).encode()
        values = parse_plain(lines, len(texts), np.arange(month_count), " ")
        if values is not None and not np.isnan(values).any():
            return values

        # The quick parser gave up. This one takes any spelling, and explains what is wrong.
        rows = []
        for number, text in zip(numbers, texts, strict=True):
            place = f"{self.place}, scenario {number}, {name}"
            row = [parse_number(word, place) for word in text.split()]
            if len(row) != month_count:
                raise invalid_econsml(place, f"has {len(row)} values for {month_count} months.")
            rows.append(row)
        return np.array(rows)


def _read_first_section(path: Path) -> _Sections:
    sections: dict[str, list[_Item]] = {tag: [] for tag in _SECTIONS}
    with closing(file_elements(path, *_SECTIONS, "Scenario")) as elements:
        for section in elements:
            if local_name(section) == "Scenario":
                break
            for child in section:
                attributes = {str(name): str(text).strip() for name, text in child.attrib.items()}
                item = _Item(local_name(child), child.text or "", attributes)
                sections[local_name(section)].append(item)
    return sections


def _declarations_in(sections: _Sections) -> Declarations:
    """Return what the first section declares. A KeyError names an attribute that is missing."""

    def attributes_in(section_tag: str) -> list[Mapping[str, str]]:
        return [item.attributes for item in sections[section_tag]]

    declarations = Declarations({item.tag: item.text for item in sections["CreationInfo"]})
    for country in attributes_in("Countries"):
        declarations.countries[country["code"]] = country.get("currency", "")
    for currency in attributes_in("Currencies"):
        if currency.get("quoted") in ("true", "1"):
            declarations.exchange_rates.append(currency["code"])
    for rate in attributes_in("MiscRates"):
        declarations.rates.append(DeclaredSeries(rate["country"], rate["name"]))
    for equity in attributes_in("EquityTypes"):
        declarations.equities.append(DeclaredSeries(equity["country"], equity["name"]))
    for curve in attributes_in("YieldCurves"):
        declarations.curves.append(
            DeclaredCurve(
                country=curve["country"],
                name=curve["name"],
                factory=parse_choice(curve["factory"], "factory", FACTORIES),
                value_names=tuple(curve["values"].split()),
            )
        )

    for section_tag in _SECTIONS_BY_COUNTRY:
        for item in attributes_in(section_tag):
            if item["country"] not in declarations.countries:
                raise invalid_econsml(
                    item["name"], f"its country {item['country']} is not in Countries."
                )
    return declarations


def _slots_and_texts(scenario: Element) -> Iterator[tuple[Slot, str]]:
    for group in scenario:  # ExchRates, and an Economy for each country.
        country = group.get("country", "").strip()
        for item in group:
            tag = local_name(item)
            name = (item.get("name") or item.get("currency", "")).strip()
            if tag != CURVE_TAG:
                yield Slot(tag, country, name), item.text or ""
                continue
            for value in item:
                yield Slot(tag, country, name, value.get("name", "").strip()), value.text or ""


class _OffsetsFile:
    """The first byte of each scenario, so that one scenario loads without parsing the others."""

    def __init__(self, xml_path: Path) -> None:
        self._xml_path = xml_path
        self.path = offsets_path(xml_path)

    def check(self, numbers: Sequence[int]) -> None:
        """Refuse the offsets unless each of these scenarios begins where they say."""
        offsets = self._read(numbers)
        with self._xml_path.open("rb") as file:
            for number in numbers:
                self._go_to_scenario(file, number, offsets)

    def scenario_elements(self, numbers: Sequence[int]) -> Iterator[Element]:
        """Yield the Scenario elements that have these numbers."""
        offsets = self._read(numbers)
        parser = etree.XMLParser(**PARSER_OPTIONS)
        with self._xml_path.open("rb") as file:
            for number in numbers:
                self._go_to_scenario(file, number, offsets)
                try:
                    yield etree.fromstring(_read_to_end_of_scenario(file), parser)
                except etree.XMLSyntaxError:
                    raise self._stale("a scenario there is not whole") from None

    def _read(self, numbers: Sequence[int]) -> dict[int, int]:
        """Return offsets by scenario number, for these scenarios at least.

        The text is searched and not parsed, since parsing every entry would take longer than
        loading a scenario. That is safe, because each offset is checked when it is used.
        """
        text = decode(read_bytes(self.path, LARGEST_UNZIPPED), str(self.path))
        declared_size = _FILE_SIZE.search(text)
        if not declared_size:
            raise self._stale("it is cut off or damaged")
        size = int(declared_size[1])
        if size != self._xml_path.stat().st_size:
            raise self._stale(f"it is for a file of {size:,} bytes")

        wanted = r"\d{1,9}"
        if len(numbers) <= _MOST_OFFSETS_SEARCHED_BY_NUMBER:
            wanted = "|".join(map(str, numbers))
        entries = re.findall(rf"""scenario=["']({wanted})["']\s+byte=["'](\d{{1,18}})""", text)
        return {int(number): min(int(offset), size) for number, offset in entries}

    def _go_to_scenario(self, file: IO[bytes], number: int, offsets: Mapping[int, int]) -> None:
        offset = offsets.get(number, 0)
        file.seek(offset)
        start = _SCENARIO_START.match(file.read(_SCENARIO_START_BYTES))
        if not start or int(start[1]) != number:
            raise self._stale(f"scenario {number} is not where it says")
        file.seek(offset)

    def _stale(self, reason: str) -> InputError:
        return InputError(
            str(self.path),
            f"no longer matches {self._xml_path.name}: {reason}. If the XML was edited on purpose, "
            "delete the offsets file; otherwise get a whole copy of both.",
            code="stale-offsets",
        )


def _read_to_end_of_scenario(file: IO[bytes]) -> bytes:
    """Return the bytes up to the next closing Scenario tag, or all that are left if none comes."""
    text = bytearray()
    while block := file.read(_READ_SIZE):
        # The tag may begin in the block before.
        search_from = max(0, len(text) - len(_SCENARIO_END))
        text += block
        end = text.find(_SCENARIO_END, search_from)
        if end >= 0:
            return bytes(text[: end + len(_SCENARIO_END)])
    return bytes(text)
