"""Treasury rate history, from whatever Treasury, FRED, the Federal Reserve or a user hands over.

A file becomes tables (`tables`), a table's rows become quotes (`quotes`, with `headings`, `dates`
and `units`), and the quotes become month-end curves (`month_ends`).
"""
