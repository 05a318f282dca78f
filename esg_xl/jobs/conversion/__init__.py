"""Turning a stored set into the files that a projection system reads: convert and pick."""
