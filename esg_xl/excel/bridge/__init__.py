"""Reaching a workbook's cells, and a live Excel: xlwings, a press, the status bar and OneDrive.

`live`, `saved` and `sent` each hold one kind of `Book`: a workbook that is open in Excel, one that
is saved on disk, and the cells that the VBA sends with a worksheet function.
"""
