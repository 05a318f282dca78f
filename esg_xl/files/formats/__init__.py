"""The scenario formats. Each has a `Writer` and, to read it back, a `Reader`."""
