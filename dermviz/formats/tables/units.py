"""A released import path."""

from dermviz.formats.fleet.table import read_units, unit_rows

__all__ = ["read_units", "unit_rows"]
