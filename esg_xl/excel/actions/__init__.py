"""What each of the workbooks' buttons does. `esg-xl run` does some of it on a saved workbook."""
