"""Arithmetic in float64 and in Arb's balls: precision, functions and lambdified formulas."""
