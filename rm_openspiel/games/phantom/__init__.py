"""Phantom tic-tac-toe and Dark Hex, in the classical and the abrupt rules, without a walk."""

from rm_openspiel.games.phantom.family import PhantomGame

__all__ = ["PhantomGame"]
