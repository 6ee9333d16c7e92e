"""Cycles and boundaries of a complex of free modules."""

from __future__ import annotations

from sage_cech.complexes.cochain_complex import CochainComplex
from sage_cech.complexes.exactness import is_proved_exact
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.presentation import present

# Generators (None for the basis of the term), boundaries, and the relations between the generators.
Homology = tuple[SparseMatrix | None, SparseMatrix, SparseMatrix]


def homology(source: CochainComplex, n: int) -> Homology:
    """Present the cohomology in one degree."""
    backend, floor = source.backend, source.floor()
    nothing = backend.arithmetic.zero(0, 0)
    if (floor is not None and n < floor) or not source.rank(n):
        return nothing, nothing, nothing
    outgoing, boundaries = source.matrix(n), source.matrix(n - 1)
    if not outgoing and not boundaries:
        boundaries = boundaries.trimmed()
        return None, boundaries, boundaries
    if outgoing and boundaries and is_proved_exact(source, n):
        return nothing, nothing, nothing
    generators, relations = present(backend, backend.kernel(outgoing) if outgoing else None, boundaries)
    return generators, boundaries, relations
