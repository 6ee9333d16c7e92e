"""
Few generators of a submodule over a quotient ring.

There Singular returns a whole Gröbner basis of the syzygies, and each redundant one chokes the next step.
"""

from __future__ import annotations

from collections.abc import Callable

from sage.all import ZZ, gcd

from sage_cech.kernel.core import SparseMatrix
from sage_cech.rings.grading import find_grading
from sage_cech.rings.scalars import matrix_terms

MOST_CANDIDATES = 1000
MOST_KEPT = 100  # Each costs a Gröbner basis.

# Lists the columns of its second matrix that the first does not span.
Needed = Callable[[SparseMatrix, SparseMatrix], list[int]]


def thinned(matrix: SparseMatrix, lifted: SparseMatrix, needed: Needed) -> SparseMatrix:
    """Drop columns that simpler ones span. ``lifted`` is the matrix over the polynomial ring that covers its own."""
    if not 2 < matrix.ncols <= MOST_CANDIDATES:
        return matrix
    waiting = _simplest_first(matrix, lifted)
    kept: list[int] = []
    while waiting and len(kept) < MOST_KEPT:
        kept.append(waiting.pop(0))
        waiting = [waiting[j] for j in needed(matrix.select(None, kept), matrix.select(None, waiting))]
    return matrix.select(None, kept + waiting)


def _simplest_first(matrix: SparseMatrix, lifted: SparseMatrix) -> list[int]:
    """Order the nonzero columns so that a vector tends to come before its multiples."""
    grading = find_grading(matrix) if matrix.arithmetic.variables else None
    degrees = dict.fromkeys(matrix.nonzero_columns(), 0)
    if grading is not None:
        for (i, j), ((powers, _), *_) in matrix_terms(matrix).items():
            degrees[j] = grading.row_degrees[i] + sum(grading.weights[v] * e for v, e in powers)
    # The variables that the grading does not see, and integer factors, tell multiples of one degree apart.
    seen = [v for v, weight in enumerate(grading.weights) if weight] if grading else []
    hidden: dict[int, list[int]] = {j: [] for j in degrees}
    contents = dict.fromkeys(degrees, 0)
    for (_, j), terms in matrix_terms(lifted).items():
        hidden[j] += [sum(e for v, e in powers if v not in seen) for powers, _ in terms]
        if lifted.arithmetic.coefficients is ZZ:
            contents[j] = gcd([contents[j], *(ZZ(c) for _, c in terms)])
    return sorted(degrees, key=lambda j: (degrees[j], min(hidden[j]), contents[j], max(hidden[j]), len(hidden[j])))
