"""Planar arrays: independent checks."""
