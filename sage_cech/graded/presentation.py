"""Graded modules on one projective space, and the kernel's Gröbner bases for those over a prime field."""

from __future__ import annotations

from typing import NamedTuple

from sage_cech.graded.hilbert import HilbertSeries
from sage_cech.kernel.core import SparseMatrix, complement
from sage_cech.kernel.groebner import GroebnerBasis
from sage_cech.rings.scalars import matrix_terms, multiples


class Presentation(NamedTuple):
    """The cokernel of homogeneous ``relations`` on generators of the given ``degrees``. Variables have degree 1."""

    degrees: list[int]
    relations: SparseMatrix

    def relation_degrees(self) -> list[int]:
        """Return the degrees of the relations, and 0 for one that is zero."""
        weights = [(1,)] * self.relations.arithmetic.variables
        twists, _ = self.relations.column_twists(weights, (0,), [(-degree,) for degree in self.degrees])
        return [0 if twist is None else -twist[0] for twist in twists]

    def restricted(self, ideal: SparseMatrix) -> Presentation:
        """Return the quotient by the multiples of a row of forms."""
        return Presentation(self.degrees, multiples(ideal, len(self.degrees)).beside(self.relations))

    def tensor(self, other: Presentation) -> Presentation:
        left, right = len(self.degrees), len(other.degrees)
        degrees = [a + b for a in self.degrees for b in other.degrees]
        start = self.relations.ncols * right
        blocks = [(self.relations, 0, 0, 1, 1, right), (other.relations, 0, start, 1, left, 1)]
        width = start + left * other.relations.ncols
        return Presentation(degrees, self.relations.arithmetic.assemble(left * right, width, blocks))

    def basis(self) -> GroebnerBasis:
        """Return a complete Gröbner basis of the relations."""
        basis = GroebnerBasis(self.relations, self.degrees)
        basis.advance()
        return basis

    def hilbert_series(self) -> HilbertSeries:
        return HilbertSeries(self.basis().numerator(), self.relations.arithmetic.variables)

    def has_finite_length(self) -> bool:
        """Whether the sheaf is zero. The Gröbner basis stops as soon as it shows that."""
        basis = GroebnerBasis(self.relations, self.degrees)
        while len(basis.integral_variables()) < self.relations.arithmetic.variables:
            degree = basis.next_degree()
            if degree is None:
                return False
            basis.advance(degree)
        return True

    def pruned(self) -> Presentation:
        """Return a presentation with as few generators and relations as possible."""
        minimal = self.basis().minimal_generators()
        # The basis is reduced, so a row with a constant leading term occurs in no other column.
        leading_rows: dict[int, int] = {}
        for row, column in sorted(matrix_terms(minimal.constant_part())):
            leading_rows.setdefault(column, row)
        rows = complement(minimal.nrows, leading_rows.values())
        columns = complement(minimal.ncols, leading_rows)
        return Presentation([self.degrees[row] for row in rows], minimal.select(rows, columns))

    def syzygies(self) -> Presentation:
        """Present the span of the relations, none of which is zero."""
        nothing = self.relations.arithmetic.zero(len(self.degrees), 0)
        return Presentation(self.degrees, nothing).submodule(self.relations)

    def submodule(self, vectors: SparseMatrix, degrees: list[int] | None = None) -> Presentation:
        """Present the submodule on some homogeneous vectors. Their ``degrees`` matter only if one is zero."""
        if degrees is None:
            degrees = Presentation(self.degrees, vectors).relation_degrees()
        arithmetic, height, count = vectors.arithmetic, vectors.nrows, vectors.ncols
        # Each vector carries a record of itself, in rows that are left when the others have been eliminated.
        blocks = [(vectors, 0, 0), (arithmetic.identity(count), height, 0), (self.relations, 0, count)]
        recorded = arithmetic.assemble(height + count, count + self.relations.ncols, blocks)
        basis = GroebnerBasis(recorded, self.degrees + degrees, height)
        basis.advance()
        return Presentation(degrees, basis.minimal_generators().select(range(height, height + count)))
