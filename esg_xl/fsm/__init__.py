"""The CAS/SOA Financial Scenario Model."""
