"""A zipped folder, unpacked into a temporary folder for as long as its set is in use."""

import os
import shutil
import tempfile
import weakref
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from esg_xl.core.errors import InputError
from esg_xl.files.tables.text.guards import LARGEST_UNZIPPED, archive_files, unpacking

_SCENARIO_FILES = (".csv", ".parquet", ".xml", ".xlsx", ".xlsm", ".xls")


class UnpackedZip:
    """A copy of the one folder in a zip that holds scenario files.

    The copy is `folder`, which has the zip's name. It is deleted when this object is.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        temporary = tempfile.mkdtemp(prefix="esg-xl-")
        weakref.finalize(self, shutil.rmtree, temporary, ignore_errors=True)
        self.folder = Path(temporary, path.name)
        self.folder.mkdir()
        with unpacking(str(path)), zipfile.ZipFile(path) as archive:
            entries = archive_files(archive, str(path), LARGEST_UNZIPPED)
            set_folder = self._folder_of_the_set(entries)
            for entry in entries:
                folder, file_name = _folder_and_name(entry)
                # Only the bare name is used, so that no entry can lead outside the copy.
                is_safe_name = bool(file_name.strip(". ")) and ":" not in file_name
                if folder == set_folder and is_safe_name:
                    with (
                        archive.open(entry) as member,
                        (self.folder / file_name).open("wb") as copy,
                    ):
                        shutil.copyfileobj(member, copy)

    @contextmanager
    def naming_the_zip(self) -> Iterator[None]:
        """Make any refusal that is raised inside name the user's zip, and not the copy."""
        try:
            yield
        except InputError as error:
            field = self._with_zip_named(error.field)
            finding = self._with_zip_named(error.finding)
            raise InputError(field, finding, code=error.code, advice=error.advice) from None

    def _with_zip_named(self, text: str) -> str:
        text = text.replace(f"{self.folder}{os.sep}", f"{self.path}, file ")
        return text.replace(str(self.folder), str(self.path))

    def _folder_of_the_set(self, entries: Sequence[str]) -> str:
        """Return the one folder inside the zip that holds scenario files."""
        scenario_files = [entry for entry in entries if entry.lower().endswith(_SCENARIO_FILES)]
        folders = sorted({_folder_and_name(entry)[0] for entry in scenario_files or entries})
        if len(folders) > 1:
            raise InputError(
                str(self.path),
                f"holds several folders, such as {folders[-1]}. Unzip it, and name the folder to "
                "read.",
                code="several-sets",
            )
        return folders[0] if folders else ""


def _folder_and_name(entry: str) -> tuple[str, str]:
    # Old Windows tools separate folders with a backslash.
    folder, _, name = entry.replace("\\", "/").rpartition("/")
    return folder, name
