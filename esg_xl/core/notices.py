"""Notes and warnings: what a job tells the user beside its result."""

from collections.abc import Iterable
from enum import Enum
from typing import Self


class Level(Enum):
    """How much a notice matters."""

    NOTE = "note"
    """Something that is worth knowing. The result is not in doubt."""
    WARNING = "warning"
    """The result may be wrong for the user's purpose."""


class Notice(str):
    """A sentence for the user, with a `code` and a `level`.

    The code is a few lower-case words joined by hyphens. Programs and tests go by the code, so that
    any sentence can be reworded. A notice is a string because the public `warnings` attributes
    hold strings.

    >>> notice = warning("small-tail", "The tail has only 3 results.")
    >>> notice.code, notice.labelled()
    ('small-tail', 'Warning: The tail has only 3 results.')
    """

    code: str
    level: Level
    finding: str
    """What was found. It is the whole of the text, unless there is advice."""
    advice: str
    """What to do about it, if that names a flag. The workbook gives other advice in its place."""

    def __new__(cls, code: str, level: Level, finding: str, advice: str = "") -> Self:
        notice = super().__new__(cls, f"{finding} {advice}" if advice else finding)
        notice.finding = finding
        notice.advice = advice
        notice.code = code
        notice.level = level
        return notice

    def __reduce__(self) -> tuple[type["Notice"], tuple[str, Level, str, str]]:
        # pandas copies notices, and Dask sends them between machines.
        return Notice, (self.code, self.level, self.finding, self.advice)

    @property
    def text(self) -> str:
        """The sentence as a plain string."""
        return str(self)

    def reworded(self, text: str) -> "Notice":
        """Return a notice with the same code and level, and another sentence."""
        return Notice(self.code, self.level, text)

    def with_advice(self, advice: str) -> "Notice":
        """Return the same finding with other advice, which may name a workbook's cell."""
        return Notice(self.code, self.level, self.finding, advice)

    def labelled(self) -> str:
        """Return the sentence with "Note:" or "Warning:" before it."""
        return f"{self.level.value.capitalize()}: {self.text}"


def warning(code: str, text: str, advice: str = "") -> Notice:
    """Return a notice that the result may be wrong for the user's purpose."""
    return Notice(code, Level.WARNING, text, advice)


def note(code: str, text: str, advice: str = "") -> Notice:
    """Return a notice of something that is worth knowing, and puts no result in doubt."""
    return Notice(code, Level.NOTE, text, advice)


def warnings_among(notices: Iterable[Notice]) -> list[Notice]:
    """Return the notices that are warnings, for a public `warnings` attribute or JSON key."""
    return [notice for notice in notices if notice.level is Level.WARNING]


def notes_among(notices: Iterable[Notice]) -> list[Notice]:
    """Return the notices that are notes."""
    return [notice for notice in notices if notice.level is Level.NOTE]


def without_repeats(notices: Iterable[Notice]) -> tuple[Notice, ...]:
    """Return each notice once, in the order in which they first came."""
    return tuple(dict.fromkeys(notices))
