"""The charts of the experiments. A figure that is not proven is always drawn hollow, hatched or starred."""
