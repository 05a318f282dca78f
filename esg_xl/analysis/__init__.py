"""Statistics and tests on any scenario set: arrays in, figures out. See docs/analysis.md."""
