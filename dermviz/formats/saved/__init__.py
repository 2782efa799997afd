"""The sheets that only a saved workbook has."""
