"""The Academy workbook: its fields, its form and its tabs, and reading its forerunners."""
