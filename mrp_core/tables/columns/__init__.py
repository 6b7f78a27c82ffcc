"""From grids to sheets: which table each is, where its header stands and what its columns are."""
