"""OpenSpiel's games: loading one, holding it, and building it again."""
