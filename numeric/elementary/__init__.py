"""The uniform and binomial arrays."""
