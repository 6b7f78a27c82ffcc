"""From sheets to records: numbers, dates, names and flags as people type them."""
