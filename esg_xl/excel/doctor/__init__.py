"""Finding what is broken in an installation or a workbook, and saying how to mend it.

A library may be what is broken, so this package imports none at its top.
"""

import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from esg_xl.core.libraries import loading
from esg_xl.excel.doctor.finding import Diagnosis, Finding, describe_problems_or_all
from esg_xl.excel.doctor.policy import policy_findings
from esg_xl.excel.doctor.program import program_findings
from esg_xl.excel.doctor.reach import addin_findings, reach_findings, server_findings
from esg_xl.excel.doctor.routes import functions_route, macros_route, panel_route
from esg_xl.excel.doctor.trust import addin_trust_findings, any_workbook_findings

if TYPE_CHECKING:
    from esg_xl.excel.workbook.book import Book

__all__ = [
    "Finding",
    "describe_problems_or_all",
    "diagnose",
    "installation_findings",
    "server_findings",
    "workbook_findings",
]


def diagnose(workbook: str | None, program_only: bool) -> Diagnosis:
    """Check the installation, and a saved workbook if one is named, for `esg-xl doctor`.

    `program_only` leaves out Excel's and the company's settings.
    """
    program = list(program_findings())
    in_workbook = _check_saved(workbook)
    if program_only:
        return Diagnosis([*program, *in_workbook.inputs, *(in_workbook.macros or [])])

    macros = [*reach_findings(), *policy_findings()]
    if in_workbook.macros is None:
        macros += any_workbook_findings()
    else:
        macros += in_workbook.macros
    addin = [*addin_findings(), *addin_trust_findings()]
    routes = [
        macros_route(sys.platform, [*program, *macros], addin),
        panel_route(sys.platform, program),
        functions_route(),
    ]
    return Diagnosis([*program, *macros, *addin, *in_workbook.inputs], routes)


class _SavedChecks(NamedTuple):
    """What was found in a saved workbook."""

    inputs: list[Finding]
    macros: list[Finding] | None
    """None if there is no workbook with macros."""


def _check_saved(workbook: str | None) -> _SavedChecks:
    if workbook is None:
        return _SavedChecks([], None)
    with loading("A library"):
        from esg_xl.excel.bridge.saved import SavedBook
        from esg_xl.excel.doctor.workbook import has_macros, input_findings, macro_findings

        book = SavedBook(workbook)
        macros = list(macro_findings(book, server_version="")) if has_macros(book) else None
        return _SavedChecks(list(input_findings(book)), macros)


def installation_findings() -> Iterator[Finding]:
    """Check the program, and Excel's way to it.

    The company's rules are left out, because a press of Self-test has already got past them.
    """
    yield from program_findings()
    yield from reach_findings()
    yield from addin_findings()


def workbook_findings(book: "Book", server_version: str = "") -> Iterator[Finding]:
    """Check a workbook. `server_version` is what its function server answered, if it was asked."""
    from esg_xl.excel.doctor.workbook import has_macros, input_findings, macro_findings

    yield from input_findings(book)
    if has_macros(book):
        yield from macro_findings(book, server_version)
