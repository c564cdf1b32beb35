"""What the checks work out for themselves in mpmath, with none of `numeric`'s algorithms."""
