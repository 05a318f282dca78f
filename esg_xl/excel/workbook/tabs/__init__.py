"""The tools that lay out a new workbook's tabs, and the tabs that both workbooks have."""
