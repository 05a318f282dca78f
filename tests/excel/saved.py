"""Edits a saved workbook as another program might."""

import openpyxl


def edited(source, target, cells=(), then=None):
    """`cells` is by defined name, or by address like "MRP!J3"."""
    book = openpyxl.load_workbook(source)
    for place, value in dict(cells).items():
        if "!" not in place:
            place = "!".join(next(book.defined_names[place].destinations))
        sheet, address = place.split("!")
        book[sheet][address.split(":")[0]] = value
    if then:
        then(book)
    book.save(target)
    return target
