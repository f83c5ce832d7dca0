"""Measurements of speed, memory and the honesty of the error estimates. Run each as `python -m benchmarks.NAME`."""
