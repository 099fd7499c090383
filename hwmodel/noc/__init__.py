"""Decoders built around a network-on-chip, and the cycle-accurate model of that network."""
