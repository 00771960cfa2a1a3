"""OpenSpiel's game objects: loading one, holding it, and building it again."""
