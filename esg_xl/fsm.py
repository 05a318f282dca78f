"""The public name of the CAS/SOA Financial Scenario Model, whose mathematics is in `models.fsm`."""

from esg_xl.api.fsm import generate

__all__ = ["generate"]
