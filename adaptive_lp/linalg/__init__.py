"""Sparse vectors and matrices, and the factors of the support."""
