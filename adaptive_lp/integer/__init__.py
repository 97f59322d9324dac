"""Branch and cut on the adaptive method. See docs/integers.md."""
