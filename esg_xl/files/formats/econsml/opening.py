"""Tells the two layouts of EconSML apart."""

from contextlib import closing
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.files.formats.econsml.academy.reader import AcademyEconsmlFile
from esg_xl.files.formats.econsml.reader import EconsmlFile
from esg_xl.files.formats.econsml.reading import file_elements
from esg_xl.files.formats.reader import Reader
from esg_xl.files.tables.text.safe_xml import local_name


def open_econsml(path: Path) -> Reader:
    tags = ("InitialConditions", "Scenario", "Offset")
    with closing(file_elements(path, *tags, or_windows=True)) as found:
        for first in found:
            if local_name(first) == "Offset":
                raise InputError(
                    str(path), "is only an index. Name the file beside it that has no .offsets."
                )
            if local_name(first) == "InitialConditions" or "ID" in first.attrib:
                return AcademyEconsmlFile(path)
            break
    return EconsmlFile(path)
