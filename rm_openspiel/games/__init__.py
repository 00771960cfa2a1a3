"""From a game to its form, with a folder for each family of games."""
