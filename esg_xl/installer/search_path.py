"""Let the user type `esg-xl`: by an entry in their own PATH on Windows, and a link elsewhere."""

import os
import sys
from pathlib import Path

if sys.platform == "win32":
    import ctypes
    import winreg

    _HWND_BROADCAST = 0xFFFF
    _WM_SETTINGCHANGE = 0x1A
    _SMTO_ABORTIFHUNG = 0x2
    _WAIT_MILLISECONDS = 2000

    def add(command: Path) -> str:
        """Put the command's folder on the user's PATH, and return what to tell the user."""
        _list_folder(command.parent, wanted=True)
        return "In a new command window, you can type esg-xl."

    def remove(command: Path) -> None:
        """Take the command's folder off the user's PATH."""
        _list_folder(command.parent, wanted=False)

    def _list_folder(folder: Path, wanted: bool) -> None:
        """Add a folder to PATH or remove it. Other entries stay as typed, with any %VARIABLES%."""
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
            try:
                listed, kind = winreg.QueryValueEx(key, "Path")
            except FileNotFoundError:
                listed, kind = "", winreg.REG_EXPAND_SZ
            entries = listed.split(";") if listed else []
            others = [entry for entry in entries if Path(os.path.expandvars(entry)) != folder]
            is_listed = others != entries
            if is_listed == wanted:
                return
            if wanted:
                others.append(str(folder))
            winreg.SetValueEx(key, "Path", 0, kind, ";".join(others))
        # Without this message, new command windows would not see the change until the next sign-in.
        ctypes.windll.user32.SendMessageTimeoutW(
            _HWND_BROADCAST,
            _WM_SETTINGCHANGE,
            0,
            "Environment",
            _SMTO_ABORTIFHUNG,
            _WAIT_MILLISECONDS,
            None,
        )

else:

    def add(command: Path) -> str:
        """Link to the command from ~/.local/bin, and return what to tell the user."""
        link = _link()
        if not os.path.lexists(link):
            link.parent.mkdir(parents=True, exist_ok=True)
            link.symlink_to(command)
        if link.resolve() != command.resolve():
            return f"{link} belongs to another program. The esg-xl command is {command}."
        if link.parent in map(Path, os.get_exec_path()):
            return "You can now type esg-xl."
        profile = "~/.zprofile" if sys.platform == "darwin" else "~/.profile"
        return (
            f"The command is {link}. To type just esg-xl, add this line to {profile}: "
            'export PATH="$HOME/.local/bin:$PATH"'
        )

    def remove(command: Path) -> None:
        """Delete the link, unless it is another program's."""
        if _link().is_symlink() and _link().readlink() == command:
            _link().unlink()

    def _link() -> Path:
        return Path.home() / ".local/bin/esg-xl"
