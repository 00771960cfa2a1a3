"""A game in arrays, and the mathematics that works on them."""
