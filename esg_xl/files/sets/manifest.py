"""manifest.json: how a set was made, and the SHA-256 of each of its files.

It holds no date, user or path of its own, so the same inputs give the same manifest.
"""

import json
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from esg_xl.core.errors import InputError
from esg_xl.core.json_types import StoredJson
from esg_xl.core.months import parse_month
from esg_xl.core.version import VERSION
from esg_xl.files.formats.writer import OWN_LAYOUT, EconsmlChoices, FileRecord, Output
from esg_xl.files.tables.text.decoding import read_text
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.numbering import describe_numbers, parse_numbers
from esg_xl.scenarios.set_info import SetInfo

MANIFEST = "manifest.json"
FORMAT_VERSION = 2
ILLEGAL_IN_NAMES = re.compile(r'[<>:"/\\|?*\x00-\x1f\ud800-\udfff]')


@dataclass(frozen=True)
class Manifest:
    info: SetInfo
    output: Output
    files: Mapping[str, FileRecord]
    version: str = VERSION

    def to_json(self) -> dict[str, Any]:
        info = self.info
        return {
            "format_version": FORMAT_VERSION,
            "package": "esg-xl",
            "version": self.version,
            "model": info.model,
            "departures": list(info.departures),
            "warnings": list(info.warnings),
            "set": {
                "start": str(info.start) if info.start else None,
                "scenarios": len(info.numbers),
                "numbers": describe_numbers(info.numbers),
                "months": _months_json(info.months),
                "series": list(info.names),
                "rates": info.rates,
                "read_from": info.read_from,
                "digits_read": info.digits,
                "attributes": info.attributes.to_json(),
            },
            "output": asdict(self.output),
            "settings": dict(info.settings),
            "files": {name: asdict(record) for name, record in self.files.items()},
        }

    def write(self, folder: Path) -> None:
        text = json.dumps(self.to_json(), indent=2, allow_nan=False) + "\n"
        (folder / MANIFEST).write_bytes(text.encode("ascii"))


def read_manifest(path: Path) -> Manifest:
    text = read_text(path)
    try:
        stored = json.loads(text)
        if stored["package"] != "esg-xl":
            raise ValueError("another program's")
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(str(path), "was written by a newer esg-xl. Upgrade to read it.")
        return _from_json(stored)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        if isinstance(error, InputError) and error.field == str(path):
            raise
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(
            str(path),
            f"is damaged, or is not an esg-xl manifest ({cause}). Restore it from a copy, or move "
            "it out of the folder.",
        ) from None


def is_plain_name(name: str) -> bool:
    """A file of the folder itself. A manifest's names get deleted, so none may lead outside."""
    return bool(name.strip(". ")) and not ILLEGAL_IN_NAMES.search(name)


def _months_json(months: Sequence[int]) -> Any:
    step = months[1] - months[0] if len(months) > 1 else 1
    if list(months) == list(range(months[0], months[-1] + 1, step)):
        return {"first": months[0], "last": months[-1], "step": step}
    return list(months)


def _from_json(stored: Mapping[str, Any]) -> Manifest:
    described, output = stored["set"], stored["output"]
    months = described["months"]
    if isinstance(months, dict):
        months = range(months["first"], months["last"] + 1, months["step"])
    files = {name: FileRecord(**record) for name, record in stored["files"].items()}
    if not (files and months and all(map(is_plain_name, files))):
        raise ValueError("its list of files or months is not one that esg-xl writes")
    info = SetInfo(
        numbers=parse_numbers(described["numbers"]),
        months=months,
        names=tuple(described["series"]),
        start=parse_month(described["start"]) if described["start"] else None,
        rates=described["rates"],
        model=stored["model"],
        settings=dict(stored["settings"]),
        read_from=described["read_from"],
        digits=described["digits_read"],
        warnings=tuple(stored["warnings"]),
        departures=tuple(stored["departures"]),
        attributes=SetAttributes.from_json(StoredJson(described["attributes"])),
    )
    chosen = Output(
        files=tuple(output["files"]),
        digits=int(output["digits"]),
        suffix=str(output["suffix"]),
        comment=str(output["comment"]),
        part_scenarios=output["part_scenarios"] and max(1, int(output["part_scenarios"])),
        layout=str(output.get("layout", OWN_LAYOUT)),
        econsml=EconsmlChoices(**output.get("econsml", {})),
    )
    return Manifest(info, chosen, files, stored["version"])
