"""The equal-ripple arrays of Dolph, Riblet and DuHamel: independent checks."""
