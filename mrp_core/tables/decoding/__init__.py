"""From bytes to grids of text: folders, zips, CSV files and workbooks."""
