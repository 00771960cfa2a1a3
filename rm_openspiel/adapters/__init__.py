"""Conversions between OpenSpiel's games and policies and our arrays."""
