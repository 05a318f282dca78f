"""Write titled sections as an .html page or an .xlsx workbook, whole or not at all."""

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from esg_xl.core.errors import InputError, shown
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
    """Write the sections that are not empty to the file `out`, and return its path.

    `sections` is called only once `out` is known to be usable, so that a bad name costs no work.
    No file that belongs to one of `sources` is overwritten.
    """
    try:
        path = Path(out).expanduser()
    except TypeError:
        problem = f"{shown(out)} is not a file's name. Give one that ends in .html or .xlsx."
        raise InputError("out", problem, code="wrong-type") from None
    if path.suffix.lower() not in (".html", ".htm", ".xlsx"):
        problem = f"{path.name or 'the name'} must end in .html or .xlsx."
        raise InputError("out", problem, code="wrong-extension")
    for source in sources:
        if source is not None and path.resolve() in files_of(source):
            problem = f"{path.name} is one of the scenario set's own files. Name another file."
            raise InputError("out", problem, code="overwrites-input")
    with whole_file(path, overwrite) as unfinished:
        filled = [section for section in sections() if not section.is_empty]
        # Each format loads heavy libraries that the other does not need.
        if path.suffix.lower() == ".xlsx":
            from esg_xl.files.report.xlsx import write
        else:
            from esg_xl.files.report.html import write
        write(unfinished, title, filled)
    return path


def files_of(source: ScenarioSource) -> set[Path]:
    """Return all the files that make up a stored set, including those that are not read."""
    paths = list(source.info.read_paths)
    if isinstance(source, StoredSet) and source.manifest:
        folder = paths[0].parent
        paths += [folder / name for name in source.manifest.files]
        paths += folder.glob("manifest*.json")
    return {path.resolve() for path in paths}
