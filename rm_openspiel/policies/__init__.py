"""Strategies as OpenSpiel policies, and back."""
