"""Weighs the readings that a `Grid` allows, one question at a time.

`outline` sets titles and notes aside. `sides` decides which sides hold labels, and `layout` where
the payoffs then lie. `pairs` decides whether a cell holds two payoffs, `decimals` the decimal
mark, and `trimming` which lines only sum up the others. `payoffs` reads what is left, and
`second_look` questions the result.
"""
