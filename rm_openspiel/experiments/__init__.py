"""Sweeps, comparisons and plots."""
