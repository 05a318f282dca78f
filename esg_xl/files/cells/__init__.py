"""What one cell of a user's table means. Every reader asks here, and keeps no rule of its own.

| Module | What it reads |
|---|---|
| `words` | The words and the number in a heading or label, and the unit of time that they name |
| `maturities` | A maturity, such as "20 Yr", "DGS20" or "91D" |
| `scenario_labels` | A scenario's number, such as "S7" or "SERT Scenario 10" |
| `summaries` | The label of a row that sums up the others, such as "Total" or "P95" |
| `missing` | A missing value, such as "N/A" or "ND" |
| `numbers` | A number with decimal and thousands marks |
| `units` | Percent, decimals or basis points |

Finding a table's heading and its rows of figures is the job of `files.tables`.
"""
