"""Readers of scenarios in tables: the Academy's CSV files, GOES files and a user's own.

`naming` says which series a file's name stands for. `layouts` decides how each table is laid out
and makes its reader, from `one_series` or `row_per_time`. Both build on `table_reader`, and use
`labels` for scenario numbers and `units` for percent. `goes` knows the columns of a GOES file.
`timing` works out the months of all the tables together, and `doubts` warns of likely misreadings.
"""
