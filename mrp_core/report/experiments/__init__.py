"""Each experiment in words, as tables (for the terminal, the page and the workbook) and as JSON."""
