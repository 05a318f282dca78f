"""A quarter's valuation: results read back in, and the movement from one set to the next.

- `scenario_reserves`, `cte` and `exclusion` each calculate one figure from a user's results.
- `discounting` gives the scenario reserves their rates, on each basis.
- `matching` ties the rows of results to a set's scenarios.
- Beside a CTE, `earlier_results` gives its change, `subset_evidence` gives the CTEs of subsets,
  and `result_paths` gives the tail's rates and wealth. `cte_page` shows all that as a page.
- `movement` works out why two sets differ, and `explain` puts that into words, tables and a page.
"""
