"""Figures: their shared look, and curves of exploitability."""
