"""The launchers: the few small files, at fixed paths, that start the copy that is in use.

They are the command, the Pythons that workbooks and the panel start, and the add-in. An install
replaces either all of them or none.
"""

import os
import shlex
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from esg_xl.core import places
from esg_xl.files.atomic import whole_file
from esg_xl.installer import copies


def command_file() -> Path:
    """Return the file that the user types. On Windows its folder goes on PATH, so has no Python."""
    name = "esg-xl.exe" if sys.platform == "win32" else "esg-xl"
    return places.program_folder() / "bin" / name


def contents_for(copy: Path) -> dict[Path, bytes]:
    """Return what each launcher must hold in order to start this copy."""
    program = places.program_folder()
    python = places.python_in(copy)
    contents = {}
    if addin := places.addin_file():
        contents[addin] = (copy / places.ADDIN_NAME).read_bytes()
    if sys.platform == "win32":
        # xlwings looks for its DLL one folder above Python.
        for dll in copy.glob("xlwings*.dll"):
            contents[program / dll.name] = dll.read_bytes()
        contents[command_file()] = python.with_name("esg-xl.exe").read_bytes()
        # An environment's python.exe only starts the python.exe that pyvenv.cfg calls home.
        contents[places.python_in(program)] = python.read_bytes()
        windowed_python = places.windowed_python_in(copy)
        contents[places.windowed_python_in(program)] = windowed_python.read_bytes()
        contents[program / "pyvenv.cfg"] = f"home = {python.parent}\n".encode()
    else:
        start = b"#!/bin/sh\nexec " + os.fsencode(shlex.quote(str(python)))
        contents[command_file()] = start + b' -P -m esg_xl "$@"\n'
        contents[places.python_in(program)] = start + b' "$@"\n'
    return contents


def in_program_folder() -> list[Path]:
    """Return the launchers in the program's folder, with the DLLs that older workbooks name."""
    program = places.program_folder()
    pythons = [places.python_in(program), places.windowed_python_in(program)]
    files = [command_file(), *pythons, program / "pyvenv.cfg"]
    files += program.glob("xlwings[36][24]-*.dll")
    return [file for file in files if file.exists()]


def replace_all(contents: Mapping[Path, bytes | None], discard_folder: Path) -> None:
    """Give each file its new content, or delete it for None. After a failure, restore them all.

    A program that is running is moved into `discard_folder`, which the caller removes later.
    """
    earlier: dict[Path, bytes | None] = {}
    try:
        for path, content in contents.items():
            present = path.read_bytes() if path.is_file() else None
            if present != content:
                earlier[path] = present
                _replace(path, content, discard_folder)
    except BaseException:
        for path, content in reversed(earlier.items()):
            with suppress(Exception):  # The first error is the one to report.
                _replace(path, content, discard_folder)
        raise


def _replace(path: Path, content: bytes | None, discard_folder: Path) -> None:
    if path.suffix == ".exe" and copies.is_locked(path):
        # Windows lets a running program be moved, though not replaced or deleted.
        discard_folder.mkdir(parents=True, exist_ok=True)
        path.rename(discard_folder / f"{os.urandom(3).hex()}-{path.name}")
    if content is None:
        path.unlink(missing_ok=True)
        return
    with whole_file(path, overwrite=True) as unfinished:
        unfinished.write_bytes(content)
        if content.startswith(b"#!"):
            unfinished.chmod(0o755)
