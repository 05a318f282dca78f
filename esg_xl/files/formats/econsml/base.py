"""What the EconSML writers of all layouts share, and what the readers share."""

import codecs
import re
from abc import abstractmethod
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name
from typing import IO, Generic, TypeVar

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.core.notices import Notice
from esg_xl.core.parameters import spell
from esg_xl.files.formats.econsml.declarations import Declarations, DeclaredCurve
from esg_xl.files.formats.econsml.factories import ArraysByName, Loss, Storage
from esg_xl.files.formats.reader import Reader, StatedFacts
from esg_xl.files.formats.writer import FileRecord, Output, StreamWriter, Writer, cannot_hold
from esg_xl.files.tables.text.safe_xml import Element, elements
from esg_xl.numerics.arrays import Bytes, Floats, Integers
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.series import SeriesKind
from esg_xl.scenarios.set_info import SetInfo
from esg_xl.scenarios.source import Chunk, ScenarioSource
from esg_xl.treasury.curves import MATURITY_MONTHS
from esg_xl.treasury.yield_curve import FactoryCurve

XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'

# With more series than this, such as BondData's 361, a whole chunk's text would take gigabytes.
_MOST_SERIES_AT_ONCE = 100
_FIRST_SECTION_BYTES = 65_536
_DECLARED_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""")

Formatted = TypeVar("Formatted")
"""Some scenarios' numbers as text, in whatever form suits a layout's writer."""


def econsml_writers(source: ScenarioSource, output: Output) -> list[Writer]:
    """Return the EconSML writer of the chosen layout."""
    if source.info.rates != "bond":
        raise cannot_hold(
            "EconSML stores par yields, from which its readers derive spot rates. Choose bond "
            "yields, or leave econsml out."
        )
    make_writer: Callable[[SetInfo, Output], Writer]
    make_writer = resolve_name(output.file_layout.econsml_writer)
    return [make_writer(source.info, output)]


@dataclass(frozen=True)
class CreationInfo:
    """Who made a file, with what and when. Whatever is not known is empty."""

    creator: str
    generator: str
    seed: str
    created: str
    comments: str


def creation_info(info: SetInfo, output: Output, declarations: Declarations) -> CreationInfo:
    """Return what a new file says of how it was made.

    What the user asks for comes first, then what the file that the set was read from said, and last
    what the run's own settings show.
    """
    earlier = declarations.creation
    generator = f"esg-xl, {info.model} model" if info.model else ""
    seed = info.run.seed if info.run else None
    comments = [output.comment or info.attributes.comment]
    if output.econsml.parameters:
        comments.append(_parameters_comment(info))
    return CreationInfo(
        creator=output.econsml.creator or earlier.get("Creator", ""),
        generator=earlier.get("Generator", generator),
        seed=earlier.get("Seed", "" if seed is None else str(seed)),
        created=output.econsml.time or earlier.get("Created", ""),
        comments="\n".join(comment for comment in comments if comment),
    )


def _parameters_comment(info: SetInfo) -> str:
    if info.run is None:
        raise InputError(
            "econsml_parameters",
            "this set has no manifest that records its parameters. Leave this choice out.",
            code="no-manifest",
        )
    listed = "; ".join(f"{name}={spell(value)}" for name, value in info.run.parameters.items())
    return f"Parameters: {listed}"


@dataclass(frozen=True)
class _Batch(Generic[Formatted]):
    """Some scenarios that are ready to be written, and what was lost in storing their curves."""

    formatted: Formatted
    losses: Mapping[str, Loss]


class EconsmlWriter(StreamWriter[Iterable[_Batch[Formatted]]]):
    """Writes AAA scenarios.xml, and an offsets file with the byte at which each scenario begins.

    A layout's subclass is made from the set's `SetInfo` and the `Output`, and supplies the markup.
    """

    footer: bytes
    offsets_header: bytes
    offsets_entry: bytes
    """A template with a %d for the scenario's label, and then a %d for its first byte."""
    _offsets_file: IO[bytes] | None = None

    def __init__(self, info: SetInfo, output: Output, declarations: Declarations) -> None:
        self.file_names = (
            output.file_name("AAA scenarios.xml"),
            output.file_name("AAA scenarios.offsets.xml"),
        )
        self.storage = Storage(declarations, output.econsml.factory, output.digits, info.months)
        self.needs = self.storage.needs
        self.digits = output.digits
        self._losses: dict[str, Loss] = {}

    @abstractmethod
    def format_scenarios(self, numbers: Integers, stored: ArraysByName) -> Formatted:
        """Turn the stored series into text. This is the slow step, and runs on several threads."""

    @abstractmethod
    def scenario_elements(self, formatted: Formatted) -> Iterable[tuple[int, bytes | Bytes]]:
        """Yield each scenario's label and XML. Each is written before the next is asked for."""

    @abstractmethod
    def offsets_footer(self) -> bytes:
        """Return the end of the offsets file. The scenarios' file is complete by then."""

    def open(self, folder: Path) -> None:
        super().open(folder)
        self._offsets_path = folder / self.file_names[1]
        self._offsets_file = self._offsets_path.open("wb")
        self._offsets_file.write(self.offsets_header)

    def encode(self, chunk: Chunk) -> Iterable[_Batch[Formatted]]:
        if len(self.storage.names) > _MOST_SERIES_AT_ONCE:
            # A generator, so that each scenario is formatted only when `append` comes to it.
            return self._batches(chunk, size=1)
        return list(self._batches(chunk, size=len(chunk.numbers)))

    def _batches(self, chunk: Chunk, size: int) -> Iterator[_Batch[Formatted]]:
        for first in range(0, len(chunk.numbers), size):
            rows = slice(first, first + size)
            series = {name: chunk.series[name][rows] for name in self.needs}
            stored, losses = self.storage.convert(chunk.numbers[rows], series)
            yield _Batch(self.format_scenarios(chunk.numbers[rows], stored), losses)

    def append(self, encoded: Iterable[_Batch[Formatted]]) -> None:
        assert self._offsets_file is not None
        for batch in encoded:
            for label, element in self.scenario_elements(batch.formatted):
                self._offsets_file.write(self.offsets_entry % (label, self.written))
                self.write(element)
            for curve_name, loss in batch.losses.items():
                self._losses[curve_name] = self._losses.get(curve_name, Loss()) + loss

    def finish(self) -> dict[str, FileRecord]:
        assert self._offsets_file is not None
        self.write(self.footer)
        self._offsets_file.write(self.offsets_footer())
        records = super().finish()
        records[self.file_names[1]] = FileRecord.of(self._offsets_path)
        return records

    def warnings(self) -> list[Notice]:
        return self.storage.warnings(self._losses)

    def close(self) -> None:
        try:
            super().close()
        finally:
            if self._offsets_file is not None:
                self._offsets_file.close()


class EconsmlReader(Reader):
    """Names the series that a file declares, and calculates the par yields that it implies."""

    months: Sequence[int]

    def declare(
        self, declarations: Declarations, start: Month | None, comment: str, is_numbered: bool
    ) -> None:
        """Set the reader's series names and stated facts from the file's first section."""
        self.declarations = declarations
        self.slots = dict(declarations.slots())
        self._derived: dict[str, tuple[DeclaredCurve, int]] = {}
        """Each implied par yield's curve, and its position among the ten points."""
        for curve in declarations.curves:
            for name, point in declarations.derived_series(curve).items():
                self._derived[name] = (curve, point)
        self.names = (*self.slots, *self._derived)

        declared_count = len(declarations.stored_names()) + len(self._derived)
        distinct_count = len({name.lower() for name in self.names})
        if not self.names or distinct_count < declared_count:
            raise invalid_econsml(
                "its first section", "must declare at least one series, and no series twice."
            )

        funds = [declarations.series_name(*equity) for equity in declarations.equities]
        attributes = SetAttributes(
            kinds=dict.fromkeys(funds, SeriesKind.WEALTH),
            is_numbered=is_numbered,
            comment=comment,
            econsml_header=declarations.to_json(),
        )
        self.stated = StatedFacts(start, "bond", attributes)

    def collect_series(
        self, names: Sequence[str], read_stored: Callable[[str], Floats]
    ) -> ArraysByName:
        """Return the named series, stored or implied. `read_stored` returns any stored one."""
        series = {name: read_stored(name) for name in names if name in self.slots}
        par_yields: dict[DeclaredCurve, Floats] = {}
        for name in names:
            if name not in self._derived:
                continue
            curve, point = self._derived[name]
            if curve not in par_yields:
                par_yields[curve] = self._ten_par_yields(curve, read_stored)
            series[name] = par_yields[curve][..., point]
            if not np.isfinite(series[name]).all():
                raise InputError(
                    self.place,
                    f"the curve's values give no {name}. Check the curve.",
                    code="impossible-curve",
                )
        return series

    def _ten_par_yields(self, curve: DeclaredCurve, read_stored: Callable[[str], Floats]) -> Floats:
        series_names = self.declarations.stored_series(curve)
        values = {value_name: read_stored(name) for value_name, name in series_names.items()}
        try:
            factory_curve = FactoryCurve(curve.factory, values)
            factory_curve.refuse_percent()
        except InputError as error:
            raise error.at(f"{self.place}, {curve.name}") from None
        with np.errstate(all="ignore"):
            return factory_curve.par(MATURITY_MONTHS)


def invalid_econsml(place: str, problem: str) -> InputError:
    """Return the error for well-formed XML that is not laid out as EconSML should be."""
    return InputError(place, problem, code="invalid-econsml")


def line_of(element: Element, file_place: str) -> str:
    """Return the place of an element, for a message."""
    return f"{file_place}, line {element.sourceline}"


def offsets_path(xml_path: Path) -> Path:
    """Return the path of the offsets file that belongs to a file of scenarios."""
    return xml_path.with_suffix(".offsets.xml")


@contextmanager
def open_bytes(path: Path) -> Generator[IO[bytes], None, None]:
    """Open a file for reading, and explain any failure to the user."""
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(
            str(path), f"cannot be read ({error.strerror}).", code="cannot-read"
        ) from None


def file_elements(
    path: Path, *tags: str, allow_windows_text: bool = False
) -> Generator[Element, None, None]:
    """Yield each element of a file that has one of these tags.

    With `allow_windows_text`, a file that is not valid UTF-8 is read in the Windows code page,
    which is what VBA writes. That is safe only for a layout whose names are all ASCII, where a
    wrong guess can spoil no more than a comment.
    """
    with open_bytes(path) as file:
        stream = file
        if allow_windows_text and _wrongly_claims_utf8(file.read(_FIRST_SECTION_BYTES)):
            stream = codecs.EncodedFile(file, "utf-8", "cp1252", "replace")
        file.seek(0)
        yield from elements(stream, str(path), *tags)


def _wrongly_claims_utf8(first_bytes: bytes) -> bool:
    is_marked_or_utf16 = not first_bytes.startswith(b"<") or b"\0" in first_bytes
    declared = _DECLARED_ENCODING.match(first_bytes)
    if is_marked_or_utf16 or (declared and declared[1].lower() != b"utf-8"):
        return False
    try:
        # Incremental, since the bytes may end in the middle of a character.
        codecs.getincrementaldecoder("utf-8")().decode(first_bytes)
    except UnicodeDecodeError:
        return True
    return False
