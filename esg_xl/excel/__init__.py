"""The Excel door. What both workbooks share stands here; each has its own folder.

`fields` and `form` say what a workbook asks; `book` and `live` read it back, saved or open; `run`,
`buttons` and `server` call the jobs.
"""

from esg_xl.excel.bridge.link import spare_other_excels

# RunPython has imported xlwings already, and this comes before anything of ours that could fail.
spare_other_excels()
