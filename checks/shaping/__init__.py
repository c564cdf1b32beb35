"""Synthesis by zeros, and shaped beams: independent checks."""
