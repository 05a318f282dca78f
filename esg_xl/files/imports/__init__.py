"""Readers of other people's files: scenarios, Treasury rates and projection results."""
