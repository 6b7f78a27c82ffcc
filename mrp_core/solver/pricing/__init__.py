"""The pricing problem: each tail's cheapest rotations, with their checks, at given prices."""
