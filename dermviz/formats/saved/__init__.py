"""The sheets of a workbook that hold a grid or a day."""
