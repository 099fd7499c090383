"""The parts of `scripts/benchmark.py`. docs/performance.md explains the method."""
