"""Parallel concatenations of two recursive convolutional codes."""
