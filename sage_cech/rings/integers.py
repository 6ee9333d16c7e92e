"""Linear algebra over ZZ and Zmod(n), by Sage's normal forms of integer matrices."""

from __future__ import annotations

from itertools import accumulate
from operator import mul

from sage.all import ZZ, identity_matrix, matrix
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic

from sage_cech.kernel.core import SparseMatrix
from sage_cech.rings.backend import Backend
from sage_cech.rings.memory import memory_guard
from sage_cech.rings.scalars import without_empty_levels
from sage_cech.sage_types import Matrix, Ring, RingElement


class IntegerBackend(Backend):
    """The integers, or their quotient by n: a span over Zmod(n) is one over ZZ that contains n times everything."""

    @classmethod
    def accepts(cls, ring: Ring) -> bool:
        ring = without_empty_levels(ring)
        return ring is ZZ or isinstance(ring, IntegerModRing_generic)

    def _over_integers(self, source: SparseMatrix, span: bool = True) -> Matrix:
        lifted = matrix(
            ZZ, source.nrows, source.ncols, {key: ZZ(c) for key, c in self.entries(source).items()}, sparse=False
        )
        modulus = self.ring.characteristic()
        return lifted.augment(modulus * identity_matrix(ZZ, source.nrows)) if span and modulus else lifted

    def syzygies(self, matrix: SparseMatrix, modulo: SparseMatrix | None = None) -> SparseMatrix:
        whole = self._over_integers(matrix.beside(modulo) if modulo else matrix)
        with memory_guard("a kernel over the integers", *whole.dimensions()):
            kernel = whole.right_kernel_matrix(algorithm="pari", basis="computed")
        return self.from_sage(kernel.matrix_from_columns(range(matrix.ncols)).transpose())

    def _divide(self, span: SparseMatrix, vectors: SparseMatrix) -> tuple[list[int], Matrix]:
        with memory_guard("a Smith form over the integers", span.nrows, span.ncols):
            diagonal, left, right = self._over_integers(span).smith_form()
        divisors = diagonal.diagonal()
        failed, quotients = set(), {}
        for (i, j), entry in (left * self._over_integers(vectors, span=False)).dict().items():
            if i < len(divisors) and divisors[i].divides(entry):
                quotients[i, j] = entry // divisors[i]
            else:
                failed.add(j)
        return sorted(failed), right[: span.ncols] * matrix(ZZ, right.ncols(), vectors.ncols, quotients, sparse=False)

    def lift(self, matrix: SparseMatrix, vectors: SparseMatrix) -> SparseMatrix | None:
        failed, solution = self._divide(matrix, vectors)
        return None if failed else self.from_sage(solution)

    def _outside(self, matrix: SparseMatrix, vectors: SparseMatrix) -> list[int]:
        return self._divide(matrix, vectors)[0]

    def _elementary_divisors(self, matrix: SparseMatrix) -> list[RingElement]:
        with memory_guard("the elementary divisors over the integers", matrix.nrows, matrix.ncols):
            return list(self._over_integers(matrix, span=False).elementary_divisors())

    def rank(self, matrix: SparseMatrix) -> int:
        if self.ring.characteristic():
            minors = accumulate(map(self.ring, self._elementary_divisors(matrix)), mul)
            return sum(map(bool, minors))
        with memory_guard("a rank over the integers", matrix.nrows, matrix.ncols):
            return int(self._over_integers(matrix).rank())

    def minors(self, matrix: SparseMatrix, size: int) -> list[RingElement]:
        minor = self.ring(ZZ.prod(self._elementary_divisors(matrix)[:size]))
        return [minor] if minor else []
