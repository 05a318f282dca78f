"""Gives a mistyped keyword the same plain message as a mistyped flag."""

from collections.abc import Callable
from functools import wraps
from inspect import signature
from typing import ParamSpec, TypeVar

from esg_xl.core.errors import InputError, suggestion
from esg_xl.jobs.output import OutputInputs

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


class UnknownKeyword(InputError, TypeError):
    """A keyword that a function lacks. Python raises TypeError for one, so this is that too."""

    code = "unknown-input"


def checked_keywords(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Make a function refuse an unknown keyword with a hint at the right one."""
    known = signature(function).parameters

    @wraps(function)
    def call(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Returned:
        for name in sorted(keywords.keys() - known.keys()):
            if name in (*OutputInputs.names(), "out", "overwrite"):
                hint = " Give it to the set's write()."
            else:
                hint = suggestion(name, known)
            raise UnknownKeyword(name, f"is not an input of {function.__name__}.{hint}")
        return function(*arguments, **keywords)

    return call
