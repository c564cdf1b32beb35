"""Readers of the files that hold arrays and beam shapes. Nothing in a file is run."""
