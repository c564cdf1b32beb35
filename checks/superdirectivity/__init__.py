"""Maximum directivity and its price: independent checks."""
