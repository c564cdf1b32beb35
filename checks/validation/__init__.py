"""`validate`: judge users' own routines and files."""
