"""Čech complexes of line bundles: their cells and monomials, contractions, truncations and the transfer."""
