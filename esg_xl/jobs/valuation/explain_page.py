"""TEMPORARY: the old home of `explain_sets`."""

from esg_xl.jobs.valuation.explain import explain_sets

__all__ = ["explain_sets"]
