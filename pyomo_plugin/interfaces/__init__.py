"""The classic and the persistent solver, with their options and results."""
