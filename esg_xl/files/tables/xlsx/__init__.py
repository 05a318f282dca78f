"""Spreadsheet files: cells and their addresses, reading saved workbooks, writing new ones."""
