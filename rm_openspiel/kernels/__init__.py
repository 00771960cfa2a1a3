"""Compiled loops on plain arrays. Nothing here knows of OpenSpiel."""
