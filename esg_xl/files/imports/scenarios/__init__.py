"""Readers of scenarios in tables: the Academy's CSV files, GOES files and a user's own."""
