"""The months that a user has imported through the add-in, for all of their workbooks.

The command line and Python use them only when asked to, with --history.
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
    try:
        return rates_file().read_bytes()
    except FileNotFoundError:
        return b""
    except OSError as error:
        raise InputError(
            str(rates_file()), f"cannot be read ({error.strerror}). Close it, and try again."
        ) from None


def user_history() -> History:
    """The built-in history and the user's further months."""
    return _with_stored(stored_rates())


@lru_cache(1)
def _with_stored(content: bytes) -> History:
    if len(content.split()) <= 1:  # No month under the heading.
        return builtin_history()
    tables = read_rate_files([rates_file()])
    rows = merge(builtin_history().rows, tables, replace=False).rows
    return History(rows, "built-in, with the rates imported through the add-in")


def import_user_rates(paths: Sequence[StrPath]) -> RateImport:
    """Months are only added. The file holds those alone, so an upgrade's history is not hidden."""
    result = merge(user_history().rows, read_rate_files(paths), replace=False)
    if result.added:
        built_in = builtin_history().rows
        own = {month: row for month, row in result.rows.items() if row != built_in.get(month)}
        with whole_file(rates_file(), overwrite=True) as aside:
            aside.write_bytes(history_csv(own))
    return result
