"""The offsets file, which lets one scenario load without parsing the others."""

import io
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from lxml import etree

from esg_xl.core.errors import InputError
from esg_xl.files.tables.text.decoding import decode, read_bytes
from esg_xl.files.tables.text.guards import LARGEST_UNZIPPED
from esg_xl.files.tables.text.safe_xml import PARSER_OPTIONS, Element

_START = re.compile(rb"""<Scenario\s+number\s*=\s*["'](\d+)["']""")
_END = b"</Scenario>"


class Offsets:
    def __init__(self, xml: Path) -> None:
        self.xml = xml
        self.path = xml.with_suffix(".offsets.xml")

    def check(self, numbers: Sequence[int]) -> None:
        """Each of these scenarios must begin where the offsets say."""
        for _ in self._seek(numbers):
            pass

    def scenarios(self, numbers: Sequence[int]) -> Iterator[Element]:
        parser = etree.XMLParser(**PARSER_OPTIONS)
        for file in self._seek(numbers):
            text = bytearray()
            while _END not in text[-len(_END) - 65_536 :] and (block := file.read(65_536)):
                text += block
            try:
                yield etree.fromstring(bytes(text[: text.find(_END) + len(_END)]), parser)
            except etree.XMLSyntaxError:
                raise self._stale("a scenario there is not whole") from None

    def _seek(self, numbers: Sequence[int]) -> Iterator[io.BufferedReader]:
        # A search, since parsing every entry would take longer than loading one scenario. Each
        # offset is checked where it lands.
        content = decode(read_bytes(self.path, LARGEST_UNZIPPED), str(self.path))
        which = "|".join(map(str, numbers)) if len(numbers) < 20 else r"\d{1,9}"
        entries = re.findall(rf"""scenario=["']({which})["']\s+byte=["'](\d{{1,18}})""", content)
        offsets = {int(number): int(offset) for number, offset in entries}
        declared = re.search(r"""<FileSize\s+bytes=["'](\d{1,18})""", content)
        if not declared:
            raise self._stale("it is cut off or damaged")
        size = int(declared[1])
        if size != self.xml.stat().st_size:
            raise self._stale(f"it is for a file of {size:,} bytes")
        with self.xml.open("rb") as file:
            for number in numbers:
                offset = min(offsets.get(number, 0), size)
                file.seek(offset)
                start = _START.match(file.read(64))
                if not start or int(start[1]) != number:
                    raise self._stale(f"scenario {number} is not where it says")
                file.seek(offset)
                yield file

    def _stale(self, reason: str) -> InputError:
        return InputError(
            str(self.path),
            f"no longer matches {self.xml.name}: {reason}. If the XML was edited on purpose, "
            "delete the offsets file; otherwise get a whole copy of both.",
        )
