"""The workbooks' buttons. The VBA of every workbook in use calls them by name, so the names stay.

A button returns its closing message, or nothing if its effect is plain to see. Each press starts a
new Python, so each button imports only the code that it needs.
"""

from esg_xl.excel.bridge.live import LiveBook
from esg_xl.excel.bridge.press import button
from esg_xl.excel.workbook import fields


@button
def generate(book: LiveBook) -> str:
    """Generate the run that the first tab describes."""
    from esg_xl.excel.actions.generate import generate_scenarios

    return generate_scenarios(book)


@button
def get_starting_curve(book: LiveBook) -> str:
    """Copy the history's curve for the starting date to the first tab."""
    from esg_xl.excel.actions import history

    return history.get_starting_curve(book)


@button
def import_rates(book: LiveBook) -> str:
    """Add the months in the chosen files to the Historical Curves tab."""
    from esg_xl.excel.actions import history

    return history.import_rates(book)


@button
def refill_normals(book: LiveBook) -> None:
    """Put the chosen scenario's normals on the Single Scenario tab."""
    from esg_xl.excel.actions import refill

    refill.refill_normals(book)


@button
def show_shocks(book: LiveBook) -> None:
    """Fill the Test Shocks tab."""
    from esg_xl.excel.actions import refill

    refill.show_shocks(book)


@button
def clear_shocks(book: LiveBook) -> None:
    """Empty the Test Shocks tab."""
    from esg_xl.excel.actions import refill

    refill.clear_shocks(book)


@button
def load_subsets(book: LiveBook) -> str:
    """Put the lists in the chosen file on the Scenario Subsets tab."""
    from esg_xl.excel.actions import refill

    return refill.load_subsets(book)


@button
def refresh_path(book: LiveBook) -> str:
    """Show the chosen path on the Financial Scenario Model's tabs."""
    from esg_xl.excel.actions import refill

    return refill.refresh_path(book)


@button
def restore_defaults(book: LiveBook) -> str:
    """Set every parameter back to its default."""
    from esg_xl.excel.actions import refill

    return refill.restore_defaults(book)


@button
def check_folder(book: LiveBook) -> str:
    """Fill the Results tab for a stored set."""
    from esg_xl.excel.actions import stored_sets

    return stored_sets.check_folder(book)


@button
def compare_folders(book: LiveBook) -> str:
    """Show on the Results tab how two stored sets differ."""
    from esg_xl.excel.actions import stored_sets

    return stored_sets.compare_folders(book)


@button
def save_report(book: LiveBook) -> str:
    """Write a stored set's report into its folder."""
    from esg_xl.excel.actions import stored_sets

    return stored_sets.save_report(book)


@button
def convert(book: LiveBook) -> str:
    """Write the files that the Convert tab asks for, from a GOES file or another stored set."""
    from esg_xl.excel.actions import convert

    return convert.convert(book)


@button
def generate_runs(book: LiveBook) -> str:
    """Generate a set for each row of the Runs tab."""
    from esg_xl.excel.actions import runs

    return runs.generate_runs(book)


@button
def explain_movement(book: LiveBook) -> str:
    """Split the change between two stored sets by its causes."""
    from esg_xl.excel.actions import movement

    return movement.explain_movement(book)


@button
def save_exclusion_report(book: LiveBook) -> str:
    """Write a report with every reserve of the exclusion test, and its ratio."""
    from esg_xl.excel.actions import reserves

    return reserves.save_exclusion_report(book)


@button
def work_out_reserves(book: LiveBook) -> str:
    """Calculate scenario reserves from the projected assets."""
    from esg_xl.excel.actions import reserves

    return reserves.calculate_reserves(book)


@button
def save_tail_report(book: LiveBook) -> str:
    """Write a report on the worst of the results on the Reserves tab."""
    from esg_xl.excel.actions import reserves

    return reserves.save_tail_report(book)


@button
def self_test(book: LiveBook) -> str:
    """Check the installation and this workbook."""
    from esg_xl.excel import doctor

    server_version = book.text(fields.SERVER)
    findings = [*doctor.installation_findings(), *doctor.workbook_findings(book, server_version)]
    return doctor.describe_problems_or_all(findings)
