"""Phantom tic-tac-toe and Dark Hex, in the classical and the abrupt rules, without a walk."""

from rm_openspiel.adapters.phantom.blueprints import blueprint

__all__ = ["blueprint"]
