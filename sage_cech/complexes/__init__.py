"""Complexes of free modules over the base."""
