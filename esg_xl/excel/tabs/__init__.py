"""The layout of each tab."""
