"""The buttons, by the names that the VBA of every workbook in use calls. So the names stay.

A button returns its one closing message, or none if its effect is plain to see. Each press starts
a new Python, so each imports only what it needs.
"""

from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.press import button
from esg_xl.excel.workbook import fields
from esg_xl.excel.workbook.forms import form_of


@button
def generate(book: LiveBook) -> str:
    from esg_xl.excel.actions import live_run

    return live_run.run_and_report(book)


@button
def get_starting_curve(book: LiveBook) -> str:
    from esg_xl.excel.actions import history as history_buttons

    return history_buttons.get_starting_curve(book)


@button
def import_rates(book: LiveBook) -> str:
    from esg_xl.excel.actions import history as history_buttons

    return history_buttons.import_rates(book)


@button
def refill_normals(book: LiveBook) -> None:
    from esg_xl.excel.actions import academy as buttons

    buttons.refill_normals(book)


@button
def show_shocks(book: LiveBook) -> None:
    from esg_xl.excel.actions import academy as buttons

    buttons.show_shocks(book)


@button
def clear_shocks(book: LiveBook) -> None:
    from esg_xl.excel.actions import academy as buttons

    buttons.clear_shocks(book)


@button
def load_subsets(book: LiveBook) -> str:
    from esg_xl.excel.actions import academy as buttons

    return buttons.load_subsets(book)


@button
def check_folder(book: LiveBook) -> str:
    from esg_xl.excel.actions import stored_sets as set_buttons

    return set_buttons.check_folder(book)


@button
def compare_folders(book: LiveBook) -> str:
    from esg_xl.excel.actions import stored_sets as set_buttons

    return set_buttons.compare_folders(book)


@button
def save_report(book: LiveBook) -> str:
    from esg_xl.excel.actions import stored_sets as set_buttons

    return set_buttons.save_report(book)


@button
def generate_runs(book: LiveBook) -> str:
    from esg_xl.excel.actions import valuation as buttons

    return buttons.generate_runs(book)


@button
def work_out_reserves(book: LiveBook) -> str:
    from esg_xl.excel.actions import valuation as buttons

    return buttons.work_out_reserves(book)


@button
def save_tail_report(book: LiveBook) -> str:
    from esg_xl.excel.actions import valuation as buttons

    return buttons.save_tail_report(book)


@button
def explain_movement(book: LiveBook) -> str:
    from esg_xl.excel.actions import valuation as buttons

    return buttons.explain_movement(book)


@button
def refresh_path(book: LiveBook) -> str:
    form = form_of(book)
    source = form.source(book)
    book.fill(form.shown_after_run(book, source))
    return "\n".join(f"Warning: {warning}" for warning in source.info.warnings)


@button
def restore_defaults(book: LiveBook) -> str:
    form = form_of(book)
    defaults = {name: grid for name, grid in form.defaults().items() if book.has(name)}
    book.fill({name: grid for name, grid in defaults.items() if book.read(book.area(name)) != grid})
    return form.stale_defaults(book)


@button
def self_test(book: LiveBook) -> str:
    from esg_xl.excel.doctor import describe, installation_findings, workbook_findings

    findings = [*installation_findings(), *workbook_findings(book, book.text(fields.SERVER))]
    return describe([f for f in findings if f.fix] or findings)
