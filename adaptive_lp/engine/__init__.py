"""The adaptive method, one concept a file. It sees arrays, and always minimises."""
