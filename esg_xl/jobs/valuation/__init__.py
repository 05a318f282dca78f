"""A quarter's valuation: results read back in, and the movement from one set to the next.

- `scenario_reserves`, `cte` and `exclusion` each work out one figure from a user's results.
  `matching` ties the rows of results to a set's scenarios, and `cte_page` shows a CTE as a page.
- `movement` works out why two sets differ, and `explain` puts that into words, tables and a page.
"""
