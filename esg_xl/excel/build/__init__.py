"""Building a workbook or the add-in from source, with no Excel."""
