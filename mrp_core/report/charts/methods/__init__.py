"""The paper's figures, drawn from a run of its methods."""
