"""The hand-over workbook."""
