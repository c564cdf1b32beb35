"""Unequally spaced arrays: independent checks."""
