"""The CAS/SOA Financial Scenario Model of Ahlgrim, D'Arcy and Gorvett; see docs/fsm.md."""
