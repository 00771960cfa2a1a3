"""Kernels that make a problem, or a smaller one. Unlike the others, they allocate."""
