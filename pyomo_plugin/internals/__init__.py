"""All that rests on Pyomo's private attributes, or differs between its releases."""
