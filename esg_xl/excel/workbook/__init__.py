"""What the two workbooks hold: their named cells, what those mean, and how their tabs are laid out.

`fields` declares the named cells, and a `Book` reads them. A `Form` turns a workbook's fields into
the inputs of a run. `academy` and `fsm` each hold one workbook's fields, form and tabs, and `tabs`
holds what both lay out their tabs with.
"""
