"""Turns each kind of file into a `Grid` of cells, without judging what the cells mean."""
