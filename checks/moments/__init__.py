"""Arrays that match the moments of a source: independent checks."""
