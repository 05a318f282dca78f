"""The errors that a door shows as a plain message, with no traceback."""

from collections.abc import Iterable
from difflib import get_close_matches


class EsgError(Exception):
    """Something the user can mend. The message says what and how."""


class InputError(EsgError, ValueError):
    """Bad input. `field` names the setting, cell or row, so a door can reword the place."""

    def __init__(self, field: str, problem: str) -> None:
        super().__init__(field, problem)
        self.field = field
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.field}: {self.problem}"


class OutputError(EsgError):
    """The results could not be stored. What was there before is untouched."""


class SetExistsError(OutputError):
    """The folder holds a set already, and replacing it was not asked for."""


class Cancelled(EsgError):
    """Raised by a progress callback to stop a run."""


def shown(value: object) -> str:
    """A user's value, short enough to quote in a message."""
    text = repr(value) if isinstance(value, str) else str(value)
    return text if len(text) <= 60 else text[:57] + "..."


def suggestion(typed: str, known: Iterable[str]) -> str:
    """A sentence offering the nearest known name, or nothing."""
    by_lower = {name.lower(): name for name in known}
    nearest = get_close_matches(typed.lower(), by_lower, n=1)
    return f" Did you mean {by_lower[nearest[0]]}?" if nearest else ""
