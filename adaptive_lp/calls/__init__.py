"""The helpers of `solve` and `Solver`: conversions, edits and the log."""
