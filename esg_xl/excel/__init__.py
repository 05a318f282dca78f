"""The Excel interface: the two workbooks, the add-in, and the Python behind their buttons.

Workbooks in use call `buttons`, `ribbon` and `server` by name. Those three modules hand the work
to these packages, each of which imports only the ones that are listed after it:

- `doctor` checks an installation and a workbook.
- `build` writes a new workbook or the add-in.
- `actions` holds what each button does, and `functions` holds the worksheet functions.
- `bridge` reaches a workbook's cells, whether it is open, saved or calling a function.
- `workbook` says which cells each workbook has, what they mean, and how its tabs are laid out.
"""

from esg_xl.excel.bridge.link import spare_other_excels

# RunPython has imported xlwings already, and this comes before anything of ours that could fail.
spare_other_excels()
