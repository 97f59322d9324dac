"""Pyomo interfaces to the adaptive method."""
