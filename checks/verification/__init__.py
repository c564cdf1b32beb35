"""`verify`: decide users' own formulas."""
