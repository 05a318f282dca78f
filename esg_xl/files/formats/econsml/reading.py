"""What the readers of both layouts share: the file's elements, and the series that it declares."""

import codecs
import re
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np

from esg_xl.core.errors import InputError
from esg_xl.core.months import Month
from esg_xl.files.formats.econsml.layout import Layout
from esg_xl.files.formats.reader import Reader, Series, StatedFacts
from esg_xl.files.tables.text.safe_xml import Element, elements
from esg_xl.numerics.arrays import Floats
from esg_xl.scenarios.attributes import SetAttributes
from esg_xl.scenarios.series import SeriesKind
from esg_xl.treasury.curves import MATURITY_MONTHS
from esg_xl.treasury.yield_curve import FactoryCurve

_HEAD = 65_536  # Holds the first section.


@contextmanager
def opened(path: Path) -> Generator[IO[bytes], None, None]:
    try:
        with path.open("rb") as file:
            yield file
    except OSError as error:
        raise InputError(str(path), f"cannot be read ({error.strerror}).") from None


def file_elements(
    path: Path, *names: str, or_windows: bool = False
) -> Generator[Element, None, None]:
    """`or_windows` takes what is not UTF-8 for the Windows code page, in which VBA writes. That is
    for a layout whose names are ASCII, where a wrong guess can only mar a comment."""
    with opened(path) as file:
        stream: Any = file
        if or_windows and _is_mislabelled(file.read(_HEAD)):
            stream = codecs.EncodedFile(file, "utf-8", "cp1252", "replace")
        file.seek(0)
        yield from elements(stream, str(path), *names)


def _is_mislabelled(head: bytes) -> bool:
    declared = re.match(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w-]+)""", head)
    if not head.startswith(b"<") or b"\0" in head or (declared and declared[1].lower() != b"utf-8"):
        return False
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return True
    return False


class EconsmlReader(Reader):
    months: Sequence[int]

    def declare(
        self, layout: Layout, start: Month | None, comment: str, is_numbered: bool = True
    ) -> None:
        """Name the series, stored and implied."""
        self._layout = layout
        self.slots = dict(layout.slots())
        self._derived = {
            name: (curve, point)
            for curve in layout.curves
            for name, point in layout.derived_series(curve).items()
        }
        self.names = (*self.slots, *self._derived)
        distinct = len({name.lower() for name in self.names})
        if not self.names or distinct < len(list(layout.slots())) + len(self._derived):
            raise InputError("its first section", "must declare some series, and each only once.")
        funds = [layout.series_name(*equity) for equity in layout.equities]
        attributes = SetAttributes(
            kinds=dict.fromkeys(funds, SeriesKind.WEALTH),
            is_numbered=is_numbered,
            comment=comment,
            econsml_header=layout.to_json(),
        )
        self.stated = StatedFacts(start, "bond", attributes)

    def series(self, names: Sequence[str], stored: Callable[[str], Floats]) -> Series:
        """These series, from a function that gives any stored one."""
        series = {name: stored(name) for name in names if name in self.slots}
        curves: dict[int, Floats] = {}
        for name in self._derived.keys() & names:
            curve, point = self._derived[name]
            if id(curve) not in curves:
                held = self._layout.stored_series(curve).items()
                values = {value: stored(series_name) for value, series_name in held}
                try:
                    built = FactoryCurve(curve["factory"], values)
                    built.refuse_percent()
                except InputError as error:
                    raise InputError(f"{self.place}, {curve['name']}", error.problem) from None
                with np.errstate(all="ignore"):
                    curves[id(curve)] = built.par(MATURITY_MONTHS)
            series[name] = curves[id(curve)][..., point]
            if not np.isfinite(series[name]).all():
                raise InputError(self.place, f"the stored values imply no {name}. Check them.")
        return series
