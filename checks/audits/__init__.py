"""`audit`: published values against computed ones."""
