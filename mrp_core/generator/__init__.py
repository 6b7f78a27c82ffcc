"""Seeded synthetic airlines."""

from mrp_core.generator.airline import generate_case

__all__ = ["generate_case"]
