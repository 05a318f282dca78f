"""Advice in a workbook's words. A job's own advice names a flag, which a workbook does not have."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from esg_xl.core.errors import InputError
from esg_xl.core.notices import Notice
from esg_xl.treasury.history import HISTORY_TAB, MISSING_HISTORY

Advice = Mapping[str, str]
"""A sentence that names a tab or cell, by the code of the error or notice that it is for."""

ABOUT_HISTORY: Advice = {MISSING_HISTORY: f"Import or type the rates on the {HISTORY_TAB} tab."}
"""Both workbooks give this advice."""


def advised(notices: Iterable[Notice], advice: Advice) -> list[Notice]:
    """Return notices with the workbook's advice in place of the command line's."""
    return [
        notice.with_advice(advice[notice.code])
        if notice.advice and notice.code in advice
        else notice
        for notice in notices
    ]


@contextmanager
def advising(advice: Advice) -> Iterator[None]:
    """Give a job's error the workbook's advice in place of the command line's."""
    try:
        yield
    except InputError as error:
        if error.advice and error.code in advice:
            raise error.with_advice(advice[error.code]) from None
        raise
