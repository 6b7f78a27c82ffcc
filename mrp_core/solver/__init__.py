"""Branch-and-price on augmented rotations."""

from mrp_core.solver.driver import solve
from mrp_core.solver.warmup import compile_kernels, kernels_are_cached

__all__ = ["compile_kernels", "kernels_are_cached", "solve"]
