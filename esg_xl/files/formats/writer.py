"""What every output format has in common: the choices that shape it, and how it takes chunks."""

import hashlib
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, Generic, TypeAlias, TypeVar

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice
from esg_xl.files.formats.layouts import DEFAULT_LAYOUT, FileLayout, parse_layout
from esg_xl.numerics.arrays import Bytes
from esg_xl.scenarios.source import Chunk

Encoded = TypeVar("Encoded")
"""What a writer makes of one chunk of scenarios, ready to be appended to its file."""


@dataclass(frozen=True)
class EconsmlChoices:
    """What an EconSML file holds on request. Without these, the same run gives the same bytes."""

    creator: str = ""
    time: str = ""
    """When the file was made, in ISO 8601."""
    parameters: bool = False
    """Whether the file's comment lists the model's parameters."""
    factory: str = ""
    """How curves are stored, such as "Nelson-Siegel". If empty, they are stored as they are."""


@dataclass(frozen=True)
class Output:
    """The user's choices of which files to write, and how."""

    files: tuple[str, ...] = ("separate",)
    digits: int = 5
    suffix: str = ""
    comment: str = ""
    part_scenarios: int | None = None
    """The number of scenarios in each Parquet file, for a set that a cluster wrote."""
    layout: str = DEFAULT_LAYOUT.name
    """The name of the layout, as the manifest stores it. `file_layout` is the layout itself."""
    econsml: EconsmlChoices = EconsmlChoices()

    @property
    def file_layout(self) -> FileLayout:
        """The layout that `layout` names."""
        return parse_layout(self.layout)

    def file_name(self, plain_name: str) -> str:
        """Return a file's name with the suffix before its first dot.

        >>> Output(suffix="_Q4").file_name("AAA scenarios.offsets.xml")
        'AAA scenarios_Q4.offsets.xml'
        """
        stem, dot, extension = plain_name.partition(".")
        return stem + self.suffix + dot + extension


@dataclass(frozen=True)
class FileRecord:
    """A file's checksum and size, which the manifest keeps so that any change shows."""

    sha256: str
    bytes: int

    @classmethod
    def of(cls, path: Path) -> "FileRecord":
        """Read a file and return its record."""
        with path.open("rb") as file:
            checksum = hashlib.file_digest(file, "sha256").hexdigest()
            return cls(checksum, file.tell())


class ChunkWriter(ABC, Generic[Encoded]):
    """Writes one file, or a few that belong together, from chunks of scenarios.

    The calls come in this order: `open`, then `encode` and `append` for each chunk, then `finish`,
    and always `close`. The bytes that are written never depend on the size of the chunks.

    Making a writer touches no file, so that is where to refuse a set that the format cannot hold.
    """

    file_names: tuple[str, ...]
    needs: tuple[str, ...]
    """The series, and extras such as random draws, that each chunk must carry."""
    expected_bytes: int
    """About how much disk space the writer needs, for the check before a run starts."""

    @abstractmethod
    def open(self, folder: Path) -> None:
        """Create the files in this folder."""

    @abstractmethod
    def encode(self, chunk: Chunk) -> Encoded:
        """Format a chunk. This is the slow step, so it runs on several threads, in any order."""

    @abstractmethod
    def append(self, encoded: Encoded) -> None:
        """Write a formatted chunk. Chunks come in order, on one thread at a time."""

    @abstractmethod
    def finish(self) -> dict[str, FileRecord]:
        """Complete and close the files, and return the record of each by its name."""

    @abstractmethod
    def close(self) -> None:
        """Close any file that is open, finished or not, since Windows deletes no open file."""

    def warnings(self) -> list[Notice]:
        """Return warnings of what the files leave out or approximate. Call it after `finish`."""
        return []


Writer: TypeAlias = ChunkWriter[Any]
"""A writer of any format. Its caller only passes what `encode` returns on to `append`."""


class StreamWriter(ChunkWriter[Encoded]):
    """Writes one file from start to end, and calculates its checksum on the way."""

    header = b""
    written: int
    """How many bytes the file holds so far."""
    _file: IO[bytes] | None = None

    def open(self, folder: Path) -> None:
        self._file = (folder / self.file_names[0]).open("wb")
        self._checksum = hashlib.sha256()
        self.written = 0
        self.write(self.header)

    def write(self, text: bytes | Bytes) -> None:
        """Add bytes to the end of the file."""
        assert self._file is not None
        content = text if isinstance(text, bytes) else text.data
        self._checksum.update(content)
        self.written += self._file.write(content)

    def finish(self) -> dict[str, FileRecord]:
        self.close()
        return {self.file_names[0]: FileRecord(self._checksum.hexdigest(), self.written)}

    def close(self) -> None:
        if self._file is not None:
            self._file.close()


def cannot_hold(problem: str, field: str = "files") -> InputError:
    """Return the error for a set that the chosen format has no way to store."""
    return InputError(field, problem, code="format-cannot-hold-set")
