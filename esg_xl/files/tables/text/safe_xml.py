"""XML as a stream of elements, with no entity, no network and no whole tree in memory."""

from collections.abc import Generator
from typing import IO, Any

from lxml import etree

from esg_xl.core.errors import InputError
from esg_xl.files.tables.text.guards import refuse_doctype

Element = etree._Element

PARSER_OPTIONS: dict[str, Any] = {
    "resolve_entities": False,
    "no_network": True,
    "remove_comments": True,
    "remove_pis": True,
}


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2]


def elements(stream: IO[bytes], place: str, *names: str) -> Generator[Element, None, None]:
    """Each whole element of these names, in any namespace. It is emptied when the next is due."""
    refuse_doctype(stream, place)
    stream.seek(0)
    tags = [f"{{*}}{name}" for name in names]
    try:
        for _, element in etree.iterparse(stream, tag=tags, **PARSER_OPTIONS):
            yield element
            element.clear()
            while element.getprevious() is not None and element.getparent() is not None:
                del element.getparent()[0]
    except etree.XMLSyntaxError as error:
        raise InputError(
            place, f"is cut off or is not well-formed XML ({error.msg}). Get a fresh copy."
        ) from None
