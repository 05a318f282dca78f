"""The dated records of a scenario, read as XML: slow, but for any spelling, and it explains."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month, parse_month
from esg_xl.core.values import parse_number
from esg_xl.files.formats.econsml.academy.names import COUNTRY, fund_name, long_name
from esg_xl.files.tables.text.safe_xml import Element, local_name
from esg_xl.numerics.arrays import Floats

RETURN_PARTS = ("Income", "Growth")


class Key(NamedTuple):
    """A curve's grade and one of its values, or a fund and one of RETURN_PARTS."""

    owner: str
    value: str


@dataclass(frozen=True)
class Records:
    dates: list[Month]
    keys: list[Key]
    values: Floats
    """Record by key."""
    in_one_order: bool
    """Whether every record lists its values in the order of `keys`."""
    decimals: int


def read_records(parent: Element, place: str, like: Records | None = None) -> Records:
    """Each record must hold the values of the first, or with `like`, its values and dates."""
    dates, rows, texts = [], [], set()
    keys = like.keys if like else []
    in_one_order = True
    for row, record in enumerate(parent):
        line = f"{place}, line {record.sourceline}"
        if local_name(record) != "EconConditions":
            raise _unknown(record, place)
        if record.get("Country", COUNTRY).strip().upper() not in (COUNTRY, "US"):
            raise InputError(line, f"is for another country than {COUNTRY}, which cannot be read.")
        if "Date" in record.attrib or local_name(parent) == "Scenario":
            dates.append(parse_month(record.get("Date", ""), f"{line}, Date"))
        if like and dates[-1:] != like.dates[row : row + 1]:
            raise InputError(
                line, f"is dated {dates[-1]}, unlike the first scenario's record. Get a whole copy."
            )
        found = list(_values(record, place))
        listed = [key for key, _ in found]
        keys = keys or list(dict.fromkeys(listed))
        if sorted(listed) != sorted(keys):
            odd = next(key for key in (*keys, *listed) if listed.count(key) != keys.count(key))
            raise InputError(
                line,
                f"holds {odd.owner} {odd.value} {listed.count(odd)} times. Every record must hold "
                "the same values, once each.",
            )
        in_one_order &= listed == keys
        numbers = {key: _number(item, place) for key, item in found}
        rows.append([numbers[key] for key in keys])
        texts |= set() if like else {(item.text or "").strip() for _, item in found}
    if not keys or (like and len(dates) < len(like.dates)):
        raise InputError(
            f"{place}, line {parent.sourceline}",
            f"its {local_name(parent)} lacks records. Get a whole copy.",
        )
    return Records(dates, keys, np.array(rows), in_one_order, max(map(_decimals, texts), default=0))


def _values(record: Element, place: str) -> Iterator[tuple[Key, Element]]:
    for group in record:
        for item in group:
            kind = local_name(group), local_name(item)
            if kind == ("YieldCurve", "V"):
                value = long_name(item.get("N", "").strip().lower())
                yield Key(group.get("Grade", "").strip(), value), item
            elif kind[0] == "EquityReturn" and kind[1] in RETURN_PARTS:
                yield Key(fund_name(group.get("id", "").strip()), kind[1]), item
            else:
                raise _unknown(item, place)
        if not len(group) and (group.text or "").strip():
            raise _unknown(group, place)


def _unknown(element: Element, place: str) -> InputError:
    return InputError(
        f"{place}, line {element.sourceline}",
        f"{local_name(element)} is not part of the Academy's EconSML here, and cannot be read. "
        "Take it out.",
    )


def _number(item: Element, place: str) -> float:
    return parse_number(item.text, f"{place}, line {item.sourceline}")


def _decimals(text: str) -> int:
    """
    >>> _decimals("-.0012"), _decimals("1.5E-04"), _decimals("4.79%")
    (4, 5, 4)
    """
    mantissa, _, exponent = text.rstrip("% ").upper().partition("E")
    return len(mantissa.partition(".")[2]) - int(exponent or 0) + 2 * text.endswith("%")
