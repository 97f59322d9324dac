"""Cuts. Each separator is one file, and `rounds.SEPARATORS` lists them."""
