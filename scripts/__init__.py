"""Benchmarks, and the programs that write results/."""
