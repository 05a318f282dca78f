"""A single file that appears whole or not at all."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from esg_xl.core.errors import OutputError
from esg_xl.files.folder import explain, move


@contextmanager
def whole_file(path: Path, overwrite: bool) -> Iterator[Path]:
    """Yields where to write; the file takes `path`'s place if all goes well."""
    if path.is_dir():
        raise OutputError(f"{path} is a folder. Name a file.")
    if path.exists() and not overwrite:
        raise OutputError(f"{path} exists already. Choose another name, or add --overwrite.")
    aside = path.with_name(f".{path.stem}.{os.getpid()}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield aside
        move(aside, path)
    except OSError as error:
        error.filename = str(path)
        raise OutputError(explain(error, path.parent)) from error
    finally:
        with suppress(OSError):
            aside.unlink()
