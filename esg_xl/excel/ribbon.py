"""The buttons on the add-in's ribbon. vba_shim/EsgRibbon.bas calls them by name, so the names stay.

Their `book` is the add-in itself, whose hidden tab carries the user's choice and the reply.
"""

from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.core.places import rates_file
from esg_xl.core.version import VERSION
from esg_xl.excel.actions.messages import show_in_message
from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.onedrive import is_web_address, local_path
from esg_xl.excel.bridge.press import button
from esg_xl.excel.workbook import fields
from esg_xl.jobs.user_rates import import_user_rates, user_history


@button
def new_workbook(book: LiveBook) -> None:
    """Build a workbook with the user's history, for the VBA to open afterwards."""
    from esg_xl.excel.build.workbook import build_workbook

    path = path_of_new_workbook(book.text(fields.CHOSEN), ".xlsm")
    build_workbook(path, history=user_history())
    book.fill({fields.TO_OPEN: [[str(path)]]})


def path_of_new_workbook(chosen: str, usual_ending: str) -> Path:
    """Return the file that the user named in the Save dialog, which must not exist yet."""
    if is_web_address(chosen):
        # Only the folder has a synced copy, since the file is yet to be made.
        folder, _, name = chosen.rpartition("/")
        path = local_path(folder, chosen) / name
    else:
        path = Path(chosen)
    if path.suffix.lower() not in (".xlsm", ".xlsx"):
        path = path.with_name(f"{path.name.rstrip('.')}{usual_ending}")
    if path.exists():
        raise InputError(
            str(path),
            "exists already, and has not been changed. Choose another name for the new workbook.",
            code="file-exists",
        )
    return path


@button
def import_rates(book: LiveBook) -> str:
    """Add the months in the chosen files to the user's own history."""
    imported = import_user_rates(book.chosen_paths())
    # The latest month comes first, because the end of a long message is cut off.
    lines = [f"Your history now runs to {user_history().latest()}.", show_in_message(imported)]
    if rates_file().exists():
        where = f"The months that you imported are kept in {rates_file()}."
        if imported.conflicts:
            where += " To correct a month, delete its row in that file, and import the month again."
        lines.append(where)
    return "\n".join(lines)


@button
def self_test(book: LiveBook) -> str:
    """Check the installation, the add-in's version and the user's history."""
    from esg_xl.excel import doctor

    findings = [*doctor.installation_findings(), *doctor.server_findings(book.text(fields.SERVER))]
    addin_version = book.text(fields.BUILT_WITH)
    if addin_version != VERSION:
        findings.append(
            doctor.Finding(
                f"The add-in is version {addin_version}, but esg-xl is version {VERSION}.",
                "Close Excel, and install esg-xl again.",
            )
        )
    try:
        findings.append(doctor.Finding(f"Your history runs to {user_history().latest()}."))
    except InputError as error:
        findings.append(doctor.Finding("Your imported rates cannot be used.", str(error)))
    return doctor.describe_problems_or_all(findings)
