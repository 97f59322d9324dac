"""Checks on the user's own data, and the best plan and bound so far."""
