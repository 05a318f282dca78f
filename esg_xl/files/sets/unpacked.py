"""A zipped folder, unpacked aside for as long as its set is in use."""

import os
import shutil
import tempfile
import weakref
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.files.tables.text.guards import LARGEST_UNZIPPED, archive_files, unpacking


class Unpacked:
    """`folder` has the zip file's name, and holds the files of its innermost common folder."""

    def __init__(self, path: Path) -> None:
        self._path = path
        aside = tempfile.mkdtemp(prefix="esg-xl-")
        weakref.finalize(self, shutil.rmtree, aside, ignore_errors=True)
        self.folder = Path(aside, path.name)
        self.folder.mkdir()
        with unpacking(str(path)), zipfile.ZipFile(path) as archive:
            names = archive_files(archive, str(path), LARGEST_UNZIPPED)
            # Old Windows tools part folders with a backslash.
            places = {name: name.replace("\\", "/").rpartition("/") for name in names}
            scenario_files = (".csv", ".parquet", ".xml", ".xlsx", ".xlsm", ".xls")
            wanted = [n for n in names if n.lower().endswith(scenario_files)] or names
            folders = sorted({places[name][0] for name in wanted})
            if folders[1:]:
                raise InputError(
                    str(path),
                    f"holds several folders, such as {folders[-1]}. Unpack it, and name one.",
                )
            for name, (folder, _, file) in places.items():
                # Only the bare name is used, so no entry can lead outside.
                if folder == folders[0] and file.strip(". ") and ":" not in file:
                    with archive.open(name) as member, (self.folder / file).open("wb") as copy:
                        shutil.copyfileobj(member, copy)

    @contextmanager
    def naming_the_zip(self) -> Iterator[None]:
        """Messages name the user's file, not the copy."""
        try:
            yield
        except InputError as error:
            field, problem = (
                text.replace(f"{self.folder}{os.sep}", f"{self._path}, file ").replace(
                    str(self.folder), str(self._path)
                )
                for text in (error.field, error.problem)
            )
            raise InputError(field, problem) from None
