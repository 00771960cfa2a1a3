"""Poker cut at its board cards into pieces, one for each board, and gone through depth first."""
