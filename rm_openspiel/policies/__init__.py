"""Behaviours as OpenSpiel policies and back, and how good a policy is."""
