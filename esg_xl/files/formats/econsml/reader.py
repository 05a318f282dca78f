"""Reads EconSML in our own layout as a stream, or single scenarios through its offsets file."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.limits import MOST_DIGITS
from esg_xl.core.months import parse_month
from esg_xl.core.values import parse_choice, parse_number, parse_whole
from esg_xl.files.formats.econsml.layout import Layout, Slot
from esg_xl.files.formats.econsml.offsets import Offsets
from esg_xl.files.formats.econsml.reading import EconsmlReader, file_elements
from esg_xl.files.formats.reader import Blocks, Series, checked_axes, wrong_length
from esg_xl.files.tables.text.safe_xml import Element, local_name
from esg_xl.numerics.arrays import Floats
from esg_xl.numerics.number_text import parse_plain
from esg_xl.scenarios.numbering import MOST_SCENARIOS, parse_numbers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.treasury.yield_curve import FACTORIES

_SECTIONS = (
    "CreationInfo",
    "StructureInfo",
    "Countries",
    "Currencies",
    "MiscRates",
    "EquityTypes",
    "YieldCurves",
)
_Vectors = dict[Slot, str]


class EconsmlFile(EconsmlReader):
    def __init__(self, path: Path) -> None:
        self.paths = [path]
        self._offsets = Offsets(path)
        sections: dict[str, list[dict[str, str]]] = {name: [] for name in _SECTIONS}
        with closing(file_elements(self.paths[0], *_SECTIONS, "Scenario")) as found:
            for section in found:
                if local_name(section) == "Scenario":
                    break
                sections[local_name(section)] += [
                    {"tag": local_name(item), "text": item.text or ""}
                    | {str(key): str(value).strip() for key, value in item.attrib.items()}
                    for item in section
                ]
        try:
            self._declare(sections)
        except KeyError as error:
            raise InputError(
                self.place,
                f"its first section lacks {error}, so it is not EconSML as esg-xl reads it. "
                "Compare it with econsml.xsd.",
            ) from None
        except InputError as error:
            raise InputError(f"{self.place}, {error.field}", error.problem) from None

    def _declare(self, sections: Mapping[str, list[dict[str, str]]]) -> None:
        creation, structure = (
            {item["tag"]: item["text"] for item in sections[name]} for name in _SECTIONS[:2]
        )
        months = [parse_number(month, "Months") for month in structure["Months"].split()]
        self.months = checked_axes([1], months, "Months")[1]
        if "ScenarioNumbers" in structure:
            self.numbers = parse_numbers(structure["ScenarioNumbers"], "ScenarioNumbers")
        if "Digits" in structure:
            self.digits = parse_whole(structure["Digits"], "Digits", 1, MOST_DIGITS)
        comment = creation.pop("Comments", "")
        layout = Layout(
            creation,
            {item["code"]: item.get("currency", "") for item in sections["Countries"]},
            [
                item["code"]
                for item in sections["Currencies"]
                if item.get("quoted") in ("true", "1")
            ],
            [[item["country"], item["name"]] for item in sections["MiscRates"]],
            [[item["country"], item["name"]] for item in sections["EquityTypes"]],
            [
                {
                    "country": item["country"],
                    "name": item["name"],
                    "factory": parse_choice(item["factory"], "factory", FACTORIES),
                    "values": item["values"].split(),
                }
                for item in sections["YieldCurves"]
            ],
        )
        for item in (item for name in _SECTIONS[4:] for item in sections[name]):
            if item["country"] not in layout.countries:
                raise InputError(
                    item["name"], f"its country {item['country']} is not in Countries."
                )
        start = structure.get("StartMonth")
        self.declare(layout, parse_month(start, "StartMonth") if start else None, comment)

    def scan(self) -> None:
        if self.numbers is None:
            numbers = map(self._number, file_elements(self.paths[0], "Scenario"))
            self.numbers = checked_axes(numbers, self.months, self.place)[0]

    def blocks(self, names: Sequence[str], size: int, info: SetInfo) -> Blocks:
        with closing(file_elements(self.paths[0], "Scenario")) as scenarios:
            for numbers in info.batches(size):
                vectors = self._vectors(islice(scenarios, len(numbers)), numbers)
                if len(vectors) < len(numbers):
                    raise wrong_length(self.place, info, too_short=True)
                yield partial(self._series, names, numbers, vectors)
            if next(scenarios, None) is not None:
                raise wrong_length(self.place, info, too_short=False)
        if self._offsets.path.exists():
            self._offsets.check(info.numbers)

    def fetch(self, names: Sequence[str], numbers: Sequence[int], info: SetInfo) -> Series | None:
        listed = self.numbers if isinstance(self.numbers, range) else set(self.numbers or ())
        if not (self._offsets.path.exists() and all(number in listed for number in numbers)):
            return None
        return self._series(
            names, numbers, self._vectors(self._offsets.scenarios(numbers), numbers)
        )

    def _number(self, scenario: Element) -> int:
        return parse_whole(scenario.get("number"), f"{self.place}, Scenario", 1, MOST_SCENARIOS)

    def _vectors(self, scenarios: Iterator[Element], numbers: Sequence[int]) -> list[_Vectors]:
        found = []
        for number, scenario in zip(numbers, scenarios, strict=False):
            pairs = list(_stored(scenario))
            if self._number(scenario) != number or len(dict(pairs)) < len(pairs):
                raise InputError(
                    f"{self.place}, line {scenario.sourceline}",
                    f"should hold scenario {number}, with each series once.",
                )
            found.append(dict(pairs))
        return found

    def _series(
        self, names: Sequence[str], numbers: Sequence[int], found: list[_Vectors]
    ) -> Series:
        return self.series(names, lambda name: self._values(name, numbers, found))

    def _values(self, name: str, numbers: Sequence[int], found: list[_Vectors]) -> Floats:
        texts = [vectors.get(self.slots[name], "") for vectors in found]
        columns = np.arange(len(self.months))
        values = parse_plain("\n".join([*texts, ""]).encode(), len(texts), columns, " ")
        if values is not None and not np.isnan(values).any():
            return values
        rows = []
        for number, text in zip(numbers, texts, strict=True):
            place = f"{self.place}, scenario {number}, {name}"
            rows.append([parse_number(word, place) for word in text.split()])
            if len(rows[-1]) != len(columns):
                raise InputError(place, f"has {len(rows[-1])} values for {len(columns)} months.")
        return np.array(rows)


def _stored(scenario: Element) -> Iterator[tuple[Slot, str]]:
    for group in scenario:
        country = group.get("country", "").strip()
        for item in group:
            tag, name = local_name(item), (item.get("name") or item.get("currency", "")).strip()
            if tag == "Curve":
                for value in item:
                    yield Slot(tag, country, name, value.get("name", "").strip()), value.text or ""
            else:
                yield Slot(tag, country, name), item.text or ""
