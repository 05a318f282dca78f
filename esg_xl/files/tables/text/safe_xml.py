"""Read XML as a stream of elements, with no entity, no network and no whole tree in memory."""

from collections.abc import Generator
from typing import IO, TypedDict

from lxml import etree

from esg_xl.core.errors import InputError
from esg_xl.files.tables.text.guards import refuse_doctype

Element = etree._Element


class _ParserOptions(TypedDict):
    """The keyword arguments that every use of lxml's parser must pass."""

    resolve_entities: bool
    no_network: bool
    remove_comments: bool
    remove_pis: bool


PARSER_OPTIONS: _ParserOptions = {
    "resolve_entities": False,
    "no_network": True,
    "remove_comments": True,
    "remove_pis": True,
}


def local_name(element: Element) -> str:
    """Return an element's name without its namespace."""
    return str(element.tag).rpartition("}")[2]


def elements(stream: IO[bytes], place: str, *names: str) -> Generator[Element, None, None]:
    """Yield each element with one of these names, in any namespace.

    An element is emptied when the next one is asked for, so that memory use stays small.
    """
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
            place,
            f"is cut off or is not well-formed XML ({error.msg}). Get a fresh copy.",
            code="damaged-xml",
        ) from None
