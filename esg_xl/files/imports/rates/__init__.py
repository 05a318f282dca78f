"""Reads Treasury rate history: downloads from Treasury, FRED or the Fed, and users' own tables.

A file passes through these steps, and `tables.read_rate_file` runs them all:

tables       opens the file, and finds each table of rates in it
arranging    turns any arrangement into a table with a row per date
quotes       reads each row's date and rates, with help from `headings` and `dates`
month_ends   picks each month's last row, and skips the months that cannot be trusted

`kinds` tells Treasury's month-end par yields from other rates and from averages.
"""
