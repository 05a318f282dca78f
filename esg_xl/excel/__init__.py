"""The workbook door: building it, its buttons, its worksheet functions, and running a saved one.

`fields` and the two `*_form` modules say what a workbook asks; `tabs` lay that out; `book` and
`live` read it back, saved or open; `run` and `buttons` call the jobs.
"""
