"""Reading scenario sets. Each file is a `Part`; `opening` finds a set's parts and joins them."""
