"""The route for any game tree: visit every history once."""
