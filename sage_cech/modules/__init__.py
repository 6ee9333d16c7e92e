"""Finitely presented modules and free complexes over a ring R. Nothing here knows about gradings of the fibre."""
