"""What leaves the product: charts, workbooks, plans as JSON and saved work."""
