"""What the writers of both layouts share: a stream of scenarios, its offsets, and who made it."""

from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any

from esg_xl.core.errors import InputError
from esg_xl.core.parameters import spell
from esg_xl.files.formats.econsml.factories import Loss, Series, Storage
from esg_xl.files.formats.econsml.layout import Layout
from esg_xl.files.formats.writer import FileRecord, Output, StreamWriter
from esg_xl.numerics.arrays import Integers
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'

# With more series than this, such as BondData's 361, a chunk's text would take gigabytes.
_MOST_SERIES_AT_ONCE = 100

_Encoded = tuple[Any, Mapping[str, Loss]]


def creation_info(info: SetInfo, output: Output, layout: Layout) -> dict[str, str]:
    """Creator, Generator, Seed, Created and Comments, each empty if it is not known."""
    known = dict.fromkeys(("Creator", "Generator", "Seed", "Created"), "")
    if info.model:
        known["Generator"] = f"esg-xl, {info.model} model"
    if info.settings.get("seed") is not None:
        known["Seed"] = str(info.settings["seed"])
    known |= {name: text for name, text in layout.creation.items() if name in known}
    asked = {"Creator": output.econsml.creator, "Created": output.econsml.time}
    comments = [output.comment or info.attributes.comment]
    if output.econsml.parameters:
        if not info.settings.get("parameters"):
            raise InputError(
                "econsml_parameters",
                "this set has no manifest that records its parameters. Leave it out.",
            )
        listed = (f"{name}={spell(value)}" for name, value in info.settings["parameters"].items())
        comments.append(f"Parameters: {'; '.join(listed)}")
    known |= {name: text for name, text in asked.items() if text}
    return known | {"Comments": "\n".join(filter(None, comments))}


class IndexedWriter(StreamWriter):
    """AAA scenarios.xml, and beside it the byte at which each scenario begins."""

    footer: bytes
    index_header: bytes
    index_entry: bytes
    """With a place for the scenario's label, and then one for its byte."""
    _index: IO[bytes] | None = None

    def __init__(self, info: SetInfo, output: Output, layout: Layout) -> None:
        names = ("AAA scenarios.xml", "AAA scenarios.offsets.xml")
        self.file_names = tuple(map(output.file_name, names))
        self.storage = Storage(layout, output.econsml.factory, output.digits, info.months)
        self.needs = self.storage.needs
        self.digits = output.digits
        self._losses: dict[str, Loss] = {}

    @abstractmethod
    def encode_stored(self, numbers: Integers, stored: Series) -> Any:
        """The slow part, on several threads at once."""

    @abstractmethod
    def scenarios(self, encoded: Any) -> Iterable[tuple[int, Any]]:
        """Each scenario's label and bytes, which are written before the next is asked for."""

    @abstractmethod
    def index_footer(self) -> bytes: ...

    def open(self, folder: Path) -> None:
        super().open(folder)
        self._index_path = folder / self.file_names[1]
        self._index = self._index_path.open("wb")
        self._index.write(self.index_header)

    def encode(self, chunk: Chunk) -> Iterable[_Encoded]:
        if len(self.storage.names) > _MOST_SERIES_AT_ONCE:
            return self._in_parts(chunk, 1)  # Put off until its turn to be written.
        return list(self._in_parts(chunk, len(chunk.numbers)))

    def _in_parts(self, chunk: Chunk, size: int) -> Iterator[_Encoded]:
        for rows in (slice(first, first + size) for first in range(0, len(chunk.numbers), size)):
            series = {name: chunk.series[name][rows] for name in self.needs}
            stored, losses = self.storage.values(chunk.numbers[rows], series)
            yield self.encode_stored(chunk.numbers[rows], stored), losses

    def append(self, encoded: Iterable[_Encoded]) -> None:
        assert self._index is not None
        for part, losses in encoded:
            for label, text in self.scenarios(part):
                self._index.write(self.index_entry % (label, self.written))
                self.write(text)
            for name, loss in losses.items():
                self._losses[name] = self._losses.get(name, Loss()) + loss

    def finish(self) -> dict[str, FileRecord]:
        assert self._index is not None
        self.write(self.footer)
        self._index.write(self.index_footer())
        return super().finish() | {self.file_names[1]: FileRecord.of(self._index_path)}

    def warnings(self) -> list[str]:
        return self.storage.warnings(self._losses)

    def close(self) -> None:
        try:
            super().close()
        finally:
            if self._index is not None:
                self._index.close()
