"""Decoders made of application-specific processors, and the generic layered decoder."""
