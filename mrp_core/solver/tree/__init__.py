"""Branch-and-price in SCIP: the exact method, which closes the gap that the root bound and the heuristics leave."""
