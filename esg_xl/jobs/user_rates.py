"""The months that a user has imported through the add-in, for all of their workbooks.

The command line and Python use these months only when their file is given with --history.
"""

from collections.abc import Sequence
from functools import lru_cache

from esg_xl.core.errors import InputError
from esg_xl.core.places import rates_file
from esg_xl.core.values import StrPath
from esg_xl.files.atomic import whole_file
from esg_xl.files.imports.rates.tables import history_csv
from esg_xl.jobs.history_import import RateImport, merge, read_rate_files
from esg_xl.treasury.history import History, builtin_history


def stored_rates() -> bytes:
    """Return the content of the user's file of rates, which is empty before the first import."""
    try:
        return rates_file().read_bytes()
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise InputError(
            str(rates_file()),
            f"cannot be read ({error.strerror}). Close it, and try again.",
            code="cannot-read",
        ) from None


def user_history() -> History:
    """Return the built-in history with the user's further months."""
    return _history_with(stored_rates())


@lru_cache(1)
def _history_with(content: bytes) -> History:
    """Read the user's file. Its content is the cache's key, so it is read again once it changes."""
    has_a_month_under_the_heading = len(content.split()) > 1
    if not has_a_month_under_the_heading:
        return builtin_history()
    tables = read_rate_files([rates_file()])
    # No import adds a future month, but the user can edit the file. `History.notices` then warns.
    merged = merge(builtin_history().rows, tables, replace=False, takes_planned_months=True)
    return History(merged.rows, "built-in, with the rates imported through the add-in")


def import_user_rates(paths: Sequence[StrPath]) -> RateImport:
    """Add the new months in some files to the user's file. No month is replaced.

    The file holds only the months that esg-xl lacks, so that it hides nothing that an upgrade adds.
    """
    history = user_history()
    result = merge(history.rows, read_rate_files(paths), replace=False)
    result.file_notices += history.notices
    if result.added:
        builtin_rows = builtin_history().rows
        own_rows = {
            month: row for month, row in result.rows.items() if row != builtin_rows.get(month)
        }
        with whole_file(rates_file(), overwrite=True) as temporary:
            temporary.write_bytes(history_csv(own_rows))
    return result
