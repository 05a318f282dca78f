"""Write titled sections as an .html page or an .xlsx workbook, whole or not at all."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.values import StrPath
from esg_xl.files.atomic import whole_file
from esg_xl.files.report import Section
from esg_xl.files.sets.stored import StoredSet
from esg_xl.scenarios.source import ScenarioSource


def write_document(
    out: StrPath,
    title: str,
    sections: Callable[[], Sequence[Section]],
    *,
    overwrite: bool = False,
    sources: Iterable[ScenarioSource | None] = (),
) -> Path:
    """`sections` is called once `out` is known to be usable, so a bad name costs no work.

    No file of `sources` is written over. Empty sections are left out.
    """
    path = Path(out).expanduser()
    if path.suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise InputError("out", f"{path.name or 'it'} must end in .html or .xlsx.")
    if any(path.resolve() in files_of(source) for source in sources if source):
        raise InputError("out", f"{path.name} is part of the set. Name another file.")
    with whole_file(path, overwrite) as aside:
        shown = [section for section in sections() if section]
        if path.suffix.lower() == ".xlsx":
            from esg_xl.files.report.xlsx import write
        else:
            from esg_xl.files.report.html import write
        write(aside, title, shown)
    return path


def files_of(source: ScenarioSource) -> set[Path]:
    """All that make up a stored set, read or not, so that no output takes the place of one."""
    read, listed = source.info.read_paths, []
    if isinstance(source, StoredSet) and source.manifest:
        manifests = [path.name for path in read[0].parent.glob("manifest*.json")]
        listed = [read[0].with_name(name) for name in (*source.manifest.files, *manifests)]
    return {path.resolve() for path in (*read, *listed)}
