"""Finding what is broken in an installation or a workbook, and saying how to mend it.

A library may be what is broken, so this package imports none at its top.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from esg_xl.core.libraries import loading
from esg_xl.excel.doctor.finding import Diagnosis, Finding, describe_problems_or_all
from esg_xl.excel.doctor.policy import policy_findings
from esg_xl.excel.doctor.program import program_findings
from esg_xl.excel.doctor.reach import reach_findings, server_findings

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
    if program_only:
        findings = list(program_findings())
    else:
        findings = [*installation_findings(), *policy_findings()]
    if workbook is not None:
        with loading("A library"):
            from esg_xl.excel.bridge.saved import SavedBook

            findings += workbook_findings(SavedBook(workbook))
    return Diagnosis(findings)


def installation_findings() -> Iterator[Finding]:
    """Check the program, and Excel's way to it.

    The company's rules are left out, because a press of Self-test has already got past them.
    """
    yield from program_findings()
    yield from reach_findings()


def workbook_findings(book: "Book", server_version: str = "") -> Iterator[Finding]:
    """Check a workbook. `server_version` is what its function server answered, if it was asked."""
    from esg_xl.excel.doctor.workbook import findings_in

    return findings_in(book, server_version)
