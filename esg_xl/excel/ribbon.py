"""What the add-in's ribbon does. vba_shim/EsgRibbon.bas calls these by name, so the names stay.

Their `book` is the add-in itself, whose hidden tab carries the user's choice and the reply.
"""

from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.places import rates_file
from esg_xl.core.version import VERSION
from esg_xl.excel.bridge.live import TO_OPEN, LiveBook
from esg_xl.excel.bridge.press import button
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.onedrive import local_path
from esg_xl.jobs.user_rates import import_user_rates, user_history


@button
def new_workbook(book: LiveBook) -> None:
    from esg_xl.excel.build.workbook import build_workbook

    path = _new_file(book.text(fields.CHOSEN))
    build_workbook(path, history=user_history())
    book.fill({TO_OPEN: [[str(path)]]})


def _new_file(chosen: str) -> Path:
    folder, _, name = chosen.rpartition("/")
    path = local_path(folder, chosen) / name if "://" in chosen else Path(chosen)
    if path.suffix.lower() not in (".xlsm", ".xlsx"):
        path = path.with_name(f"{path.name.rstrip('.')}.xlsm")
    if path.exists():
        raise InputError(str(path), "exists already, and is left as it is. Choose another name.")
    return path


@button
def import_rates(book: LiveBook) -> str:
    result = import_user_rates(book.chosen())
    # First, since a long report is cut short.
    lines = [f"Your history now runs to {user_history().latest()}.", *result.lines()]
    if rates_file().exists():
        mend = " To correct a month, delete its row there and import it again."
        lines.append(
            f"Your months are in {rates_file()}, which --history takes on the command line."
            + mend * bool(result.conflicts)
        )
    return "\n".join(lines)


@button
def self_test(book: LiveBook) -> str:
    from esg_xl.excel.doctor import Finding, describe, installation_findings, server_findings

    findings = [*installation_findings(), *server_findings(book.text(fields.SERVER))]
    if (built := book.text(fields.BUILT_WITH)) != VERSION:
        mend = "Close Excel, and install esg-xl again."
        findings.append(Finding(f"The add-in is version {built}, and esg-xl {VERSION}.", mend))
    try:
        findings.append(Finding(f"Your history runs to {user_history().latest()}."))
    except InputError as error:
        findings.append(Finding("Your imported rates cannot be used.", str(error)))
    return describe([finding for finding in findings if finding.fix] or findings)
