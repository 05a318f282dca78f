"""The forms, fields and tabs of the two workbooks."""
