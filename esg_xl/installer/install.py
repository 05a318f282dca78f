"""Install, upgrade, repair and uninstall, for one user and with no administrator."""

import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from esg_xl.core import places
from esg_xl.core.errors import EsgError
from esg_xl.core.json_types import Json
from esg_xl.core.result import Block, Result
from esg_xl.files.sets.lock import folder_lock
from esg_xl.installer import copies, launchers, own_python, search_path
from esg_xl.installer.steps import InstallError, run_module


@dataclass(frozen=True)
class Installation(Result):
    """What an install or uninstall did."""

    version: str | None
    """The version that is installed now, if any."""
    folder: Path
    notes: Sequence[str]
    """What was done, in a sentence or two for each step."""

    def blocks(self) -> Sequence[Block]:
        return self.notes

    def to_json(self) -> Json:
        return {"version": self.version, "folder": str(self.folder), "notes": self.notes}


def install(wheels: str | None, say: copies.Say) -> Installation:
    """Build a new copy, test it, point the launchers at it, and remove the earlier copies.

    `wheels` is a folder to install from, with no network. `say` is told of each stage.
    """
    program = places.program_folder()
    earlier = places.installed_version()
    unchanged = f"esg-xl {earlier} is still installed." if earlier else "Nothing was installed."
    wheels_folder = Path(wheels).expanduser().absolute() if wheels else None
    with _holding_program_folder(unchanged):
        own_python.refuse_unfit_to_install()
        _refuse_open_addin()
        discard_folder = _discard_folder()
        copy = copies.new_copy()
        try:
            copies.build(copy, wheels_folder, say)
            version = copies.version_in(copy)
            _switch_to(copy, version, discard_folder)
        except BaseException:
            copies.remove(copy)
            raise
        still_running = _remove_copies(keep=copy)

    if earlier is None:
        done = "Installed"
    elif earlier == version:
        done = "Repaired"
    else:
        done = f"Replaced {earlier} with"
    notes = [
        f"{done} esg-xl {version} in {program}. You may now delete the folder that you installed "
        "it from.",
        _addin_note(),
    ]
    if shortcut := places.shortcut_file():
        notes.append(_add_shortcut(shortcut, copy))
    notes.append(_put_command_on_path())
    if still_running:
        notes.append(
            "The earlier copy is still running. Close the panel and every Excel window, so that "
            "they start the new copy. The next install or uninstall removes the earlier copy."
        )
    return Installation(version, program, notes)


def uninstall() -> Installation:
    """Remove the launchers, add-in, shortcut and copies. The user's imported rates stay."""
    program = places.program_folder()
    addin = places.addin_file()
    if not (copies.existing() or launchers.in_program_folder() or places.record_file().exists()):
        return Installation(None, program, ["esg-xl is not installed for this user."])
    with _holding_program_folder("Nothing was removed."):
        _refuse_open_addin()
        _refuse_running_copies()
        files = [file for file in (addin, places.shortcut_file()) if file]
        files += [*_our_mac_scripts(), *launchers.in_program_folder(), places.record_file()]
        launchers.replace_all(dict.fromkeys(files, None), _discard_folder())
        if not places.trial_home():
            with suppress(OSError):  # Then it could not be added either.
                search_path.remove(launchers.command_file())
        locked = _remove_copies(keep=None)

    removed = f"Removed esg-xl from {program}"
    notes = [f"{removed}, and its add-in from Excel." if addin else f"{removed}."]
    notes += [f"The folder {copy} is in use, so it was left. Delete it later." for copy in locked]
    if places.rates_file().exists():
        notes.append(f"Your imported rates are kept in {places.rates_file()}.")
    return Installation(None, program, notes)


@contextmanager
def _holding_program_folder(unchanged: str) -> Iterator[None]:
    """Lock the program's folder, so that only one install runs at a time.

    Every failure's message ends with the sentence `unchanged`. No empty folder is left behind.
    """
    program = places.program_folder()
    try:
        program.mkdir(parents=True, exist_ok=True)
        with folder_lock(program):
            yield
    except EsgError as error:
        raise InstallError(f"{error}\n{unchanged}", code=error.code) from error
    except OSError as error:
        place = error.filename or program
        message = f"Cannot write to {place}: {error.strerror}.\n{unchanged}"
        raise InstallError(message, code="cannot-write") from error
    finally:
        command_folder = launchers.command_file().parent
        python_folder = places.python_in(program).parent
        for folder in (copies.folder(), command_folder, python_folder, program):
            with suppress(OSError):  # It is not empty.
                folder.rmdir()


def _refuse_open_addin() -> None:
    addin = places.addin_file()
    if addin and copies.is_locked(addin):
        raise InstallError(
            "Excel has the add-in open. Close every Excel window, and try again.",
            code="addin-is-open",
        )


def _refuse_running_copies() -> None:
    for copy in copies.existing():
        if copies.in_use(copy) and not copies.runs_this_command(copy):
            raise InstallError(
                "esg-xl is running. Close the panel and every Excel window, and try again.",
                code="program-is-running",
            )


def _discard_folder() -> Path:
    """Return the folder that takes a launcher which is running, and so cannot be deleted yet.

    If a launcher started this command, it stays locked for as long as the copy that runs the
    command. So it goes into that copy, and the two are removed together.
    """
    for copy in copies.existing():
        if copies.runs_this_command(copy):
            return copy
    return copies.folder() / "replaced"


def _remove_copies(keep: Path | None) -> list[Path]:
    """Remove every copy but one, and return those that are in use and have to stay."""
    in_use = []
    for copy in copies.existing():
        if copy != keep and not copies.remove(copy):
            in_use.append(copy)
    return in_use


def _switch_to(copy: Path, version: str, discard_folder: Path) -> None:
    """Point the launchers at a copy, and record its version."""
    _refuse_open_addin()  # Excel may have been started during the build.
    contents = launchers.contents_for(copy)
    our_scripts = _our_mac_scripts()
    if sys.platform == "darwin":
        for script in copies.site_packages(copy).glob("xlwings/xlwings-*.applescript"):
            target = places.mac_scripts_folder() / script.name
            if target in our_scripts or not target.exists():
                contents[target] = script.read_bytes()
                our_scripts.add(target)
    record = {"version": version, "scripts": sorted(path.name for path in our_scripts)}
    contents[places.record_file()] = json.dumps(record).encode()
    launchers.replace_all(contents, discard_folder)


def _our_mac_scripts() -> set[Path]:
    """Return the xlwings scripts that esg-xl put on a Mac. Any other is another program's."""
    try:
        names = json.loads(places.record_file().read_bytes())["scripts"]
        return {places.mac_scripts_folder() / Path(name).name for name in names}
    except (OSError, ValueError, LookupError, TypeError):
        return set()


def _addin_note() -> str:
    addin = places.addin_file()
    if not addin:
        return "There is no Excel for this system, so no add-in was installed."
    text = f"The add-in is {addin}. Start Excel, and press Self-test on its ESG tab."
    if sys.platform == "darwin":
        text += " Worksheet functions need Excel for Windows."
    return text


def _add_shortcut(shortcut: Path, copy: Path) -> str:
    """Put the panel in the Start menu, if that is allowed, and return a sentence on its use."""
    try:
        failure = "The panel could not be added to the Start menu."
        run_module(places.python_in(copy), "esg_xl.installer.start_menu", shortcut, failure=failure)
    except InstallError as error:  # Company policy may bar it, and nothing else depends on it.
        return f"{error}\nTo open the panel, run `esg-xl panel`."
    return f'If Excel blocks macros, choose "{shortcut.stem}" in the Start menu.'


def _put_command_on_path() -> str:
    """Let the user type esg-xl, if that is allowed, and return a sentence on how to start it."""
    if not places.trial_home():
        with suppress(OSError):  # Company policy may bar it, and nothing else depends on it.
            return search_path.add(launchers.command_file())
    return f"The command is {launchers.command_file()}."
