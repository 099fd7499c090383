"""Quantization studies: where curves reach a target, what they lose there, and the search."""
