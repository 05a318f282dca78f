"""manifest.json: how a set was made, and the SHA-256 of each of its files.

A manifest holds no date, user or path of its own, so the same inputs give the same manifest.
"""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import Json, JsonObject, StoredJson
from esg_xl.core.months import parse_month
from esg_xl.core.notices import Notice, note, warning, warnings_among
from esg_xl.core.values import parse_choice
from esg_xl.core.version import VERSION
from esg_xl.files.formats.writer import EconsmlChoices, FileRecord, Output
from esg_xl.files.sets.earlier_manifests import earlier_departures, earlier_warnings
from esg_xl.files.tables.text.decoding import read_text
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.numbering import describe_numbers, parse_numbers
from esg_xl.scenarios.run_settings import RunSettings
from esg_xl.scenarios.set_info import SetInfo

MANIFEST = "manifest.json"
FORMAT_VERSION = 3
FIRST_FORMAT_WITH_CODES = 3
ILLEGAL_IN_NAMES = re.compile(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]')

_PACKAGE = "esg-xl"
# What reading JSON of the wrong shape raises. InputError is a ValueError.
_SIGNS_OF_DAMAGE = (ValueError, LookupError, TypeError, AttributeError, RecursionError)


@dataclass(frozen=True)
class Manifest:
    """The record of a written set: its description, its output choices and its files."""

    info: SetInfo
    output: Output
    files: Mapping[str, FileRecord]
    version: str = VERSION
    """The release of esg-xl that wrote the set."""
    format_version: int = FORMAT_VERSION
    stated_mrp: Json = None
    """The mean reversion point that a stored manifest shows its readers, beside Tau1."""
    source_files: Mapping[str, FileRecord] = field(default_factory=dict)
    """The files that a converted or picked set was read from."""

    def to_json(self) -> JsonObject:
        """Return the manifest as it is written, in today's format."""
        info = self.info
        warnings = warnings_among(info.warnings)
        return {
            "format_version": FORMAT_VERSION,
            "package": _PACKAGE,
            "version": self.version,
            "model": info.model,
            "departures": list(info.departures),
            "warnings": warnings,
            "codes": {
                "departures": [departure.code for departure in info.departures],
                "warnings": [notice.code for notice in warnings],
            },
            "set": describe_set(info),
            "output": asdict(self.output),
            "settings": {} if info.run is None else info.run.to_json(),
            "source_files": {name: asdict(record) for name, record in self.source_files.items()},
            "files": {name: asdict(record) for name, record in self.files.items()},
        }

    def write(self, folder: Path) -> None:
        """Write manifest.json into a folder."""
        text = json.dumps(self.to_json(), indent=2, allow_nan=False) + "\n"
        (folder / MANIFEST).write_bytes(text.encode("ascii"))


def describe_set(info: SetInfo) -> JsonObject:
    """Return the "set" section of a manifest, which says what the files hold."""
    return {
        "start": None if info.start is None else str(info.start),
        "scenarios": len(info.numbers),
        "numbers": describe_numbers(info.numbers),
        "months": _months_to_json(info.months),
        "series": list(info.names),
        "rates": info.rates,
        "read_from": info.read_from,
        "digits_read": info.digits,
        "attributes": info.attributes.to_json(),
    }


def read_manifest(path: Path) -> Manifest:
    """Read and check the manifest of any release."""
    text = read_text(path)
    try:
        stored = StoredJson(json.loads(text))
        if stored["package"] != _PACKAGE:
            raise ValueError("another program's")
        if stored.get("format_version", int) <= FORMAT_VERSION:
            return _manifest_from_json(stored)
    except _SIGNS_OF_DAMAGE as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(
            str(path),
            f"is damaged, or is not an esg-xl manifest ({cause}). Restore it from a copy, or move "
            "it out of the folder.",
            code="damaged-manifest",
        ) from None
    raise InputError(
        str(path), "was written by a newer esg-xl. Upgrade to read it.", code="newer-format"
    )


def is_plain_name(name: str) -> bool:
    """Return whether a name is that of a file in the folder itself.

    Overwriting a set deletes the files that its manifest names, so no name may lead outside.
    """
    return bool(name.strip(". ")) and not ILLEGAL_IN_NAMES.search(name)


def _months_to_json(months: Sequence[int]) -> Json:
    """Return evenly spaced months as their first, last and step, and any others as a list."""
    step = months[1] - months[0] if len(months) > 1 else 1
    if list(months) == list(range(months[0], months[-1] + 1, step)):
        return {"first": months[0], "last": months[-1], "step": step}
    return list(months)


def _months_from_json(described: StoredJson) -> Sequence[int]:
    if not isinstance(described["months"], Mapping):
        return described.list_of("months", int)
    span = described.section("months")
    return range(span.get("first", int), span.get("last", int) + 1, span.get("step", int))


def _manifest_from_json(stored: StoredJson) -> Manifest:
    described = stored.section("set")
    months = _months_from_json(described)
    files = _files_from_json(stored.section("files"))
    if not (files and months and all(map(is_plain_name, files))):
        raise ValueError("its list of files or months is not one that esg-xl writes")
    info = SetInfo(
        numbers=parse_numbers(described["numbers"]),
        months=months,
        names=tuple(described.list_of("series", str)),
        start=parse_month(described["start"]) if described.has("start") else None,
        rates=described.get("rates", str),
        run=_run_from_json(stored),
        read_from=described.optional("read_from", str),
        digits=described.optional("digits_read", int),
        warnings=_notices_from_json(stored, "warnings", warning, earlier_warnings),
        departures=_notices_from_json(stored, "departures", note, earlier_departures),
        attributes=SetAttributes.from_json(described.section("attributes")),
    )
    return Manifest(
        info=info,
        output=_output_from_json(stored.section("output")),
        files=files,
        version=stored.get("version", str),
        format_version=stored.get("format_version", int),
        source_files=_files_from_json(stored.optional_section("source_files")),
        stated_mrp=stored.section("settings").entries.get("mrp"),
    )


def _files_from_json(stored: StoredJson) -> dict[str, FileRecord]:
    files = {}
    for name in stored.entries:
        record = stored.section(name)
        files[name] = FileRecord(record.get("sha256", str), record.get("bytes", int))
    return files


def _run_from_json(stored: StoredJson) -> RunSettings | None:
    """Read the settings with their model's own class. Only that model is imported."""
    if stored["model"] is None:
        return None
    settings = stored.section("settings")
    if parse_choice(stored["model"], "model", ("academy", "fsm")) == "academy":
        from esg_xl.models.academy.settings import AcademySettings

        return AcademySettings.from_json(settings)
    from esg_xl.models.fsm.settings import FsmSettings

    return FsmSettings.from_json(settings)


def _notices_from_json(
    stored: StoredJson,
    key: str,
    make_notice: Callable[[str, str], Notice],
    without_codes: Callable[[Sequence[str]], tuple[Notice, ...]],
) -> tuple[Notice, ...]:
    """Read the "warnings" or the "departures", each with its code."""
    sentences = stored.list_of(key, str)
    all_codes = stored.optional_section("codes")
    codes = all_codes.list_of(key, str) if all_codes.has(key) else []
    # An earlier format has no codes, and a list that someone edited no longer lines up with them.
    if len(codes) != len(sentences):
        return without_codes(sentences)
    return tuple(map(make_notice, codes, sentences))


def _output_from_json(stored: StoredJson) -> Output:
    part_scenarios = stored.optional("part_scenarios", int)
    econsml = stored.optional_section("econsml")
    return Output(
        files=tuple(stored.list_of("files", str)),
        digits=stored.get("digits", int),
        suffix=stored.get("suffix", str),
        comment=stored.get("comment", str),
        part_scenarios=max(1, part_scenarios) if part_scenarios else None,
        layout=stored.optional("layout", str) or Output.layout,
        econsml=EconsmlChoices(
            creator=econsml.optional("creator", str) or "",
            time=econsml.optional("time", str) or "",
            parameters=bool(econsml.optional("parameters", bool)),
            factory=econsml.optional("factory", str) or "",
        ),
    )
