"""The charts of the experiments. Each marks the figures that are not proven."""
