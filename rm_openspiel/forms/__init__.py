"""The mathematics of a game in arrays. Nothing here calls OpenSpiel."""
