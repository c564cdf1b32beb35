"""Maximum directivity and its price."""
