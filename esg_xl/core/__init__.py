"""What every layer shares: months, rates, curves, parameters, scenario sets and errors."""
