"""How good a policy is, by our best responses and by OpenSpiel's."""
