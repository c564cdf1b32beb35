"""The ground floor: errors, progress, exact inputs, precision and the catalogue. No SymPy."""
