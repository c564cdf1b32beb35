"""What users type and save: parameters, arrays, expressions, files and units."""
