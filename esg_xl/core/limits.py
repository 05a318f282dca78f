"""Limits and defaults that an interface shows before it loads any arithmetic."""

MOST_DIGITS = 12
ACADEMY_YEARS = 30
