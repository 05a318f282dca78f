"""What a projection system gives back: a table of amounts, with a row per scenario.

The modules, in the order in which a file goes through them:

- `opening` chooses the table in a file, and refuses a file that is too large.
- `layout` finds the table's heading and its rows of data.
- `scenario_column` finds each row's scenario number.
- `rows` refuses what is not one scenario's row, such as a total.
- `amounts` reads columns of results, and `assets` reads a column for each year.

`writing` saves scenario reserves as a file that `amounts` can read.
"""
