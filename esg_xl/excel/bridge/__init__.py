"""Reaching a live Excel: xlwings, a button press, the status bar and OneDrive."""
