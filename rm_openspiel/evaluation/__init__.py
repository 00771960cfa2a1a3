"""Comparisons with OpenSpiel, the paper's experiments, and their plots."""
