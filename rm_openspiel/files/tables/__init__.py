"""Payoff tables as people write them.

`syntaxes` turns a file into a grid of cells, and `weighing` works out the readings that the grid
allows. Both speak the `vocabulary`. `reading` takes the reading that is clearly meant, or asks.
"""

from rm_openspiel.files.tables.frames import frame_labels
from rm_openspiel.files.tables.reading import parse_table, read_workbook
from rm_openspiel.files.tables.vocabulary.options import TableOptions
from rm_openspiel.files.tables.writing import write_table

__all__ = ["TableOptions", "frame_labels", "parse_table", "read_workbook", "write_table"]
