"""Runs update rules that are written in plain NumPy."""
