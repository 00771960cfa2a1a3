"""Payoff tables as people write them.

Each kind of file becomes a `Grid` of cells: `rows`, `aligned`, `latex`, `nested`, `workbooks`.
`outline` sets titles and notes aside. `sides` weighs which sides hold labels, `pairs` whether
cells hold two payoffs, and `decimals` the decimal mark. `reading` takes the reading that is
clearly meant, or asks.
"""

from rm_openspiel.formats.tables.frames import frame_labels
from rm_openspiel.formats.tables.options import TableOptions
from rm_openspiel.formats.tables.reading import parse_table, read_workbook
from rm_openspiel.formats.tables.writing import write_table

__all__ = ["TableOptions", "frame_labels", "parse_table", "read_workbook", "write_table"]
