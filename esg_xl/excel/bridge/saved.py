"""A workbook that is saved on disk, read with no Excel."""

from esg_xl.excel.workbook.book import SavedBook as SavedBook
