"""TEMPORARY: the old names of two methods of `Explanation`."""

from esg_xl.jobs.valuation.explain import Explanation

finding = Explanation.finding
effects_table = Explanation.effects_table
