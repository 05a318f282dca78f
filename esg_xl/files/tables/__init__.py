"""Tables as people arrange them, whatever they hold.

`reading` opens a small file as rows of cells, and `number_table` reads a large one in blocks.
`shape` finds a table's titles, heading and label columns. `headings`, `maturities`, `dates` and
`times` say what those mean for the table as a whole. What one cell means is in `files.cells`.
"""
