"""Smaller games whose equilibria are equilibria of a larger one."""
