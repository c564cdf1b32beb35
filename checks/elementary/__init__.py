"""The uniform and binomial arrays: independent checks."""
