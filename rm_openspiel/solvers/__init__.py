"""Solver objects, the table of algorithms, and `solve`."""
