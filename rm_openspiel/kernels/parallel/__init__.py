"""Doing several things at once: in the lanes of a register, and on threads."""
