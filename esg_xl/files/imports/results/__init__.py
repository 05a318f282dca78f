"""What a projection system gives back: a table of amounts, with a row per scenario.

`layout` finds the heading, `scenario_column` the numbers, `rows` what is no scenario's row, and
`amounts` and `assets` the values.
"""
