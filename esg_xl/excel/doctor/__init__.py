"""Find what is broken in a set-up, and say how to mend it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from esg_xl.core.libraries import loading
from esg_xl.excel.doctor.finding import Finding, describe
from esg_xl.excel.doctor.policy import policy_findings
from esg_xl.excel.doctor.program import program_findings
from esg_xl.excel.doctor.reach import reach_findings, server_findings

if TYPE_CHECKING:
    from esg_xl.excel.workbook.book import Book

__all__ = [
    "Finding",
    "describe",
    "examine",
    "installation_findings",
    "server_findings",
    "workbook_findings",
]


def examine(workbook: str | None, program_only: bool) -> list[Finding]:
    """The doctor command."""
    findings = [*(program_findings() if program_only else installation_findings())]
    if not program_only:
        findings += policy_findings()
    if workbook is not None:
        with loading("A library"):
            from esg_xl.excel.workbook.book import SavedBook

            findings += workbook_findings(SavedBook(workbook))
    return findings


def installation_findings() -> Iterator[Finding]:
    """For Self-test too, so without the company's rules: by then the press has got past them."""
    yield from program_findings()
    yield from reach_findings()


def workbook_findings(book: "Book", server: str = "") -> Iterator[Finding]:
    """`server` is what the worksheet functions' Python gave as its version."""
    # Only now, since reading a workbook needs the libraries that may be broken.
    from esg_xl.excel.doctor.workbook import findings_in

    return findings_in(book, server)
