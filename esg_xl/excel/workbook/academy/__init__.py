"""The Academy workbook: its form, its tabs and the buttons that only it has."""
