"""Chooses the reader for an EconSML file."""

from contextlib import closing
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.files.formats.econsml.academy.reader import AcademyEconsmlReader
from esg_xl.files.formats.econsml.base import file_elements
from esg_xl.files.formats.econsml.own_layout import OwnEconsmlReader
from esg_xl.files.formats.reader import Reader
from esg_xl.files.tables.text.safe_xml import local_name


def open_econsml(path: Path) -> Reader:
    """Return the reader of the layout that the file's first scenario shows."""
    tags = ("InitialConditions", "Scenario", "Offset")
    with closing(file_elements(path, *tags, allow_windows_text=True)) as elements:
        first = next(elements, None)
    if first is None:
        return OwnEconsmlReader(path)  # It says what the file lacks.
    if local_name(first) == "Offset":
        raise InputError(
            str(path),
            "is only an index. Name the XML file beside it, which has no .offsets in its name.",
            code="offsets-file",
        )
    if local_name(first) == "InitialConditions" or "ID" in first.attrib:
        return AcademyEconsmlReader(path)
    return OwnEconsmlReader(path)
