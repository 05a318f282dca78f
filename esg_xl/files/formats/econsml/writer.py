"""Writes EconSML in our own layout, a list of values for each series, or hands on to the other."""

from xml.sax.saxutils import quoteattr

from lxml import etree

from esg_xl.core.errors import InputError
from esg_xl.files.formats.econsml.academy.writer import AcademyEconsmlWriter
from esg_xl.files.formats.econsml.factories import Series
from esg_xl.files.formats.econsml.layout import Layout, layout_for
from esg_xl.files.formats.econsml.writing import DECLARATION, IndexedWriter, creation_info
from esg_xl.files.formats.writer import ACADEMY_LAYOUT, Output, Writer
from esg_xl.numerics.arrays import Integers
from esg_xl.numerics.decimals import csv_rows
from esg_xl.scenarios.numbering import describe_numbers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import ScenarioSource

_DECLARATION = f"{DECLARATION}\n".encode()


def econsml(source: ScenarioSource, output: Output) -> list[Writer]:
    if source.info.rates != "bond":
        raise InputError(
            "files",
            "EconSML stores par yields, from which its readers derive spot rates. Choose bond "
            "yields, or leave econsml out.",
        )
    kind = AcademyEconsmlWriter if output.layout == ACADEMY_LAYOUT else _EconsmlWriter
    return [kind(source.info, output)]


class _EconsmlWriter(IndexedWriter):
    footer = b"</Scenarios>\n</ScenarioCollection>\n"
    index_header = _DECLARATION + b"<ScenarioOffsets>\n"
    index_entry = b'<Offset scenario="%d" byte="%d"/>\n'

    def __init__(self, info: SetInfo, output: Output) -> None:
        super().__init__(info, output, layout_for(info))
        per_series = len(info.months) * (output.digits + 4) + 40
        self.expected_bytes = len(info.numbers) * len(self.storage.names) * per_series
        self.header = _header(info, output, self.storage.layout)
        self._markup = _markup(self.storage.layout)

    def encode_stored(self, numbers: Integers, stored: Series) -> list[tuple[int, bytes]]:
        vectors = [
            csv_rows(stored[name], self.digits).tobytes().replace(b",", b" ").split(b"\r\n")
            for name in self.storage.names
        ]
        scenarios = []
        for row, number in enumerate(numbers.tolist()):
            pieces = [b'<Scenario number="%d">\n' % number]
            for before, vector in zip(self._markup, vectors, strict=False):
                pieces += (before, vector[row])
            scenarios.append((number, b"".join([*pieces, self._markup[-1]])))
        return scenarios

    def scenarios(self, encoded: list[tuple[int, bytes]]) -> list[tuple[int, bytes]]:
        return encoded

    def index_footer(self) -> bytes:
        return b'<FileSize bytes="%d"/>\n</ScenarioOffsets>\n' % self.written


def _header(info: SetInfo, output: Output, layout: Layout) -> bytes:
    root = etree.Element("ScenarioCollection")
    creation = creation_info(info, output, layout)
    structure = {
        "StartMonth": str(info.start or ""),
        "ScenarioNumbers": describe_numbers(info.numbers),
        "Months": " ".join(map(str, info.months)),
        "Digits": str(output.digits),
    }
    for tag, fields in (("CreationInfo", creation), ("StructureInfo", structure)):
        section = etree.SubElement(root, tag)
        for name, text in fields.items():
            if text:
                etree.SubElement(section, name).text = text

    currencies = dict.fromkeys(filter(None, (*layout.countries.values(), *layout.exchange_rates)))
    quoted = dict.fromkeys(layout.exchange_rates, "true")
    declarations = {
        ("Countries", "Country"): [{"code": c, "currency": m} for c, m in layout.countries.items()],
        ("Currencies", "Currency"): [{"code": c, "quoted": quoted.get(c, "")} for c in currencies],
        ("MiscRates", "MiscRate"): [{"country": c, "name": n} for c, n in layout.rates],
        ("EquityTypes", "EquityType"): [{"country": c, "name": n} for c, n in layout.equities],
        ("YieldCurves", "YieldCurve"): [
            c | {"values": " ".join(c["values"])} for c in layout.curves
        ],
    }
    for (tag, item), declared in declarations.items():
        section = etree.SubElement(root, tag)
        for attributes in declared:
            etree.SubElement(section, item, {k: v for k, v in attributes.items() if v})
    whole = etree.tostring(root, encoding="unicode", pretty_print=True).encode()
    return _DECLARATION + whole.removesuffix(b"</ScenarioCollection>\n") + b"<Scenarios>\n"


def _markup(layout: Layout) -> list[bytes]:
    """What stands before each vector of a scenario, and last what closes the scenario."""
    pieces = []
    text = "" if layout.exchange_rates else "<ExchRates/>\n"
    inside: list[tuple[str, str]] = []
    for _, slot in layout.slots():
        named = f" name={quoteattr(slot.name)}"
        if slot.tag == "ExchRate":
            path = [("ExchRates", ""), ("ExchRate", f" currency={quoteattr(slot.name)}")]
        else:
            path = [("Economy", f" country={quoteattr(slot.country)}"), (slot.tag, named)]
            path += [("Value", f" name={quoteattr(slot.value)}")] if slot.value else []
        while inside != path[: len(inside)]:
            text += f"</{inside.pop()[0]}>\n"
        text += "\n".join(f"<{tag}{attributes}>" for tag, attributes in path[len(inside) :])
        pieces.append(text.encode())
        inside, text = path, ""
    closing = "".join(f"</{tag}>\n" for tag, _ in reversed(inside))
    return [*pieces, f"{closing}</Scenario>\n".encode()]
