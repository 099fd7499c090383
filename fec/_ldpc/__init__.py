"""Quasi-cyclic LDPC codes."""
