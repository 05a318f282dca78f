"""What a projection system gives back: results, assets and earned rates for each scenario.

The modules, in the order in which a file goes through them:

- `opening` chooses the table in a file, and refuses a file that is too large.
- `layout` finds the table's heading and its rows of data.
- In a table with a row per scenario, `scenario_column` finds each row's scenario number, and
  `rows` refuses what is not one scenario's row, such as a total.
- `gathering` reads the other shapes: long form, segments, and scenarios across.
- `amounts` reads named columns of results. `plain_file` is its quick way through a large file.
- `years` reads a column for each year, for `assets` and `earned_rates`.

`scenario_list` reads the scenario numbers of a subset. `writing` saves scenario reserves as a file
that `amounts` can read.
"""
