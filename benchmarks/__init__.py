"""Measurements of speed, quality and memory. Run each from the checkout as `python -m benchmarks.NAME`."""
