"""Payoff operators: from the other players' plans to one player's utilities."""
