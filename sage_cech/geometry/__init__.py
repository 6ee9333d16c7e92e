"""Sheaves on varieties, and the numbers that geometers ask about."""
