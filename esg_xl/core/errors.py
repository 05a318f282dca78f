"""The errors that an interface shows as a plain message, with no traceback.

Every error has a `code`, a few lower-case words joined by hyphens such as "summary-row". Programs
and tests tell errors apart by their code and field, so that any message can be reworded.
"""

from collections.abc import Iterable

_LONGEST_QUOTE = 60


class EsgError(Exception):
    """A problem that the user can fix. The message says what is wrong and how to fix it."""

    code = "error"

    def __init__(self, *args: object, code: str | None = None) -> None:
        super().__init__(*args)
        if code is not None:
            self.code = code


class InputError(EsgError, ValueError):
    """Bad input. `field` names the setting, cell or row, and `problem` says what is wrong."""

    code = "invalid-input"

    def __init__(
        self, field: str, problem: str, *, code: str | None = None, advice: str = ""
    ) -> None:
        self.field = field
        self.finding = problem
        """What is wrong. It is the whole of `problem`, unless there is advice."""
        self.advice = advice
        """The fix, if that names a flag. The workbook gives other advice in its place."""
        self.problem = f"{problem} {advice}" if advice else problem
        super().__init__(field, self.problem, code=code)

    def __str__(self) -> str:
        return f"{self.field}: {self.problem}"

    def at(self, field: str) -> "InputError":
        """Return the same problem under another field, such as the cell that the input is in."""
        return InputError(field, self.finding, code=self.code, advice=self.advice)

    def with_advice(self, advice: str) -> "InputError":
        """Return the same error with other advice, which may name a workbook's cell."""
        return InputError(self.field, self.finding, code=self.code, advice=advice)


class OutputError(EsgError):
    """The results could not be stored. What was there before is untouched."""

    code = "cannot-write"


class SetExistsError(OutputError):
    """The folder holds a set already, and the user did not ask to overwrite it."""

    code = "set-exists"


class Cancelled(EsgError):
    """The user stopped a run. A progress callback raises this error."""

    code = "cancelled"


def shown(value: object) -> str:
    """Return a user's value as text that is short enough to quote in a message."""
    text = repr(value) if isinstance(value, str) else str(value)
    if len(text) <= _LONGEST_QUOTE:
        return text
    return text[: _LONGEST_QUOTE - 3] + "..."


def suggestion(typed: str, known: Iterable[str]) -> str:
    """Return " Did you mean X?" for the nearest known name, or "" if no name is near."""
    from difflib import get_close_matches  # Only a mistyped name needs it.

    by_lower_case = {name.lower(): name for name in known}
    nearest = get_close_matches(typed.lower(), by_lower_case, n=1)
    if not nearest:
        return ""
    return f" Did you mean {by_lower_case[nearest[0]]}?"
