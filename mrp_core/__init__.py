"""Aircraft maintenance recovery."""
