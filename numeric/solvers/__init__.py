"""Numerical methods that the families share. None of them knows of an array."""
