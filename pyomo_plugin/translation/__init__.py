"""From a Pyomo model to a `Problem`."""
