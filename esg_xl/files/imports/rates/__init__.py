"""Treasury rate history, from whatever Treasury, FRED, the Federal Reserve or a user hands over.

A file becomes tables (`tables`), each with a row per date (`arranging`). Its rows become quotes
(`quotes`, with `headings`, `days` and `units`), and those become month-end curves (`month_ends`).
`kinds` tells par yields from other rates and from averages.
"""
