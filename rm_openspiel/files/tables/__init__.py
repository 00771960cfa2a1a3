"""Payoff tables as people write them. `table_reader` lists the steps of reading one."""

from rm_openspiel.files.tables.frames import frame_labels
from rm_openspiel.files.tables.table_options import TableOptions
from rm_openspiel.files.tables.table_reader import parse_table, read_workbook
from rm_openspiel.files.tables.table_writer import write_table

__all__ = ["TableOptions", "frame_labels", "parse_table", "read_workbook", "write_table"]
