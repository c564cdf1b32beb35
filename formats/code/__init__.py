"""Coefficients and formulas as C, Fortran, MATLAB and Python."""
