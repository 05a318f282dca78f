"""Builds a workbook from source, with no Excel."""
