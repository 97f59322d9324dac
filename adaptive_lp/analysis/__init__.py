"""Explains an answer: ranges, conflicts, and the reports that show them by name."""
