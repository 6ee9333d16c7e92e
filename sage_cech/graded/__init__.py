"""The Cox ring S, and graded modules, complexes and morphisms over it."""
