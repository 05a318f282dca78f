"""The panel's shortcut in the user's Start menu, on Windows.

Writing a shortcut takes pywin32, which the installer lacks. So the installer has the new copy run
this module: `python -m esg_xl.installer.start_menu FILE`.
"""

import sys
from importlib import import_module
from pathlib import Path

from esg_xl.core import places

_PANEL_ARGUMENTS = "-I -m esg_xl panel"


def write_shortcut(file: Path) -> None:
    """Write a shortcut to the panel. It names a launcher, so it still works after an upgrade."""
    pythoncom = import_module("pythoncom")
    shell = import_module("win32com.shell.shell")
    link = pythoncom.CoCreateInstance(
        shell.CLSID_ShellLink, None, pythoncom.CLSCTX_INPROC_SERVER, shell.IID_IShellLink
    )
    link.SetPath(str(places.windowed_python_in(places.program_folder())))
    link.SetArguments(_PANEL_ARGUMENTS)
    # Windows cannot delete a folder that a program is working in, so this is not one of ours.
    link.SetWorkingDirectory(str(Path.home()))
    link.SetDescription("The buttons of the esg-xl workbook that is open in Excel")
    file.parent.mkdir(parents=True, exist_ok=True)
    link.QueryInterface(pythoncom.IID_IPersistFile).Save(str(file), True)


if __name__ == "__main__":
    write_shortcut(Path(sys.argv[1]))
