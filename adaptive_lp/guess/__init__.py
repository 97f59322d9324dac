"""Ways to a good start, and from a guess to a support."""
