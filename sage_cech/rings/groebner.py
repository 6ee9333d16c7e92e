"""
Linear algebra over affine algebras and their localisations, by Gröbner bases.

Over P/I everything is computed in P, with I added to each span. Localisation is exact, so for a
ring with a local order the syzygies of the polynomial ring serve, and only membership and lengths
need that order.
"""

from __future__ import annotations

from functools import cached_property
from random import Random
from typing import Any

from sage.all import ZZ, TermOrder, oo, prod

from sage_cech.kernel.core import FRACTIONS, MODULAR, SparseMatrix
from sage_cech.rings.backend import Backend
from sage_cech.rings.constants import singular_has
from sage_cech.rings.extensions import affine
from sage_cech.rings.fields import prime_arithmetic, primes
from sage_cech.rings.scalars import dense_exponents, is_field, matrix_terms, multiples
from sage_cech.rings.singular.door import Singular
from sage_cech.rings.staircase import count_standard_monomials

SINGULAR_PRIME = 2**29  # Above this some versions of Singular treat a prime field as a ring.


class GroebnerBackend(Backend):
    """A ring that :func:`~sage_cech.rings.extensions.affine` can describe over coefficients that Singular has."""

    @classmethod
    def accepts(cls, ring: Any) -> bool:
        description = affine(ring)
        return bool(description.images) and singular_has(description.coefficients)

    @cached_property
    def cover(self) -> Singular:
        return Singular(self.affine.coefficients, len(self.affine.images))

    @cached_property
    def local_cover(self) -> Singular:
        order = self.affine.term_order()
        return self.cover if order is None else Singular(self.affine.coefficients, len(self.affine.images), order)

    @cached_property
    def is_polynomial(self) -> bool:
        """Whether matrices over the ring are already matrices over the cover."""
        return self.affine.coefficients is self.coefficients

    @cached_property
    def has_field_coefficients(self) -> bool:
        """Whether Singular takes the coefficients for a field. Its resolutions and local orders are wrong otherwise."""
        return is_field(self.affine.coefficients) and self.affine.coefficients.characteristic() < SINGULAR_PRIME

    @cached_property
    def _ideal(self) -> SparseMatrix:
        relations = {(0, j): relation for j, relation in enumerate(self.affine.relations)}
        return self.cover.arithmetic.matrix(1, len(relations), relations, list)

    def up(self, matrix: SparseMatrix) -> SparseMatrix:
        """Lift a matrix to the cover."""
        if self.is_polynomial:
            return matrix
        return self.cover.arithmetic.matrix(matrix.nrows, matrix.ncols, self.entries(matrix), self.affine.terms)

    def span(self, matrix: SparseMatrix) -> SparseMatrix:
        """Lift a submodule to the cover."""
        if self.is_polynomial:
            return matrix
        return self.up(matrix).beside(multiples(self._ideal, matrix.nrows))

    def down(self, matrix: SparseMatrix) -> SparseMatrix:
        """Map a matrix over the cover to the ring."""
        if self.is_polynomial:
            return self.arithmetic.assemble(matrix.nrows, matrix.ncols, [(matrix, 0, 0)])
        images, one = self.affine.images, self.ring.one()
        entries = matrix.entries(
            lambda powers: prod((images[v] ** e for v, e in powers), one), lambda m, c: m * self.affine.constant(c)
        )
        return self.matrix(matrix.nrows, matrix.ncols, entries)

    @cached_property
    def _inverses(self) -> dict[Any, Any]:
        return {}

    def inverse(self, element: Any) -> Any:
        if not hasattr(element, "lift"):
            return super().inverse(element)
        # Sage cannot invert in every quotient ring.
        terms = self.affine.terms(element)
        if not any(powers for powers, _ in terms) and len(terms) == 1 and terms[0][1].is_unit():
            return self.affine.constant(terms[0][1].inverse_of_unit())
        key = frozenset((tuple(powers), c) for powers, c in terms)
        if key not in self._inverses:
            column, one = self.column([element]), self.arithmetic.identity(1)
            solution = None if self._vanishes_at_origin(column) or self.needed(column, one) else self.lift(column, one)
            self._inverses[key] = None if solution is None else self.entries(solution)[0, 0]
        return self._inverses[key]

    def _vanishes_at_origin(self, matrix: SparseMatrix) -> bool:
        return not self.span(matrix).constant_part()

    def is_surjective(self, matrix: SparseMatrix) -> bool:
        if len(self.span(matrix).constant_part().nonzero_rows()) < matrix.nrows:
            return False
        return super().is_surjective(matrix)

    def modular(self, matrix: SparseMatrix) -> tuple[int, SparseMatrix] | None:
        """Return a prime and the matrix modulo it, over a polynomial ring with prime or integer coefficients."""
        if not self.is_polynomial or not self.is_domain:
            return None
        if self.arithmetic.kind == MODULAR:
            return int(self.ring.characteristic()), matrix
        if self.arithmetic.kind == FRACTIONS:
            for prime in primes():
                if (reduced := matrix.reduce(prime_arithmetic(prime, self.variables))) is not None:
                    return prime, reduced
        return None

    def independent(self, matrix: SparseMatrix) -> tuple[list[int], list[int]]:
        """Look at one point modulo a prime."""
        found = self.modular(matrix)
        if found is None:
            return [], []
        prime, reduced = found
        generator = Random(0)
        point = [generator.randrange(prime) for _ in range(self.variables)]
        return self.pivots(reduced.evaluate(prime_arithmetic(prime), point))[:2]

    def _is_injective(self, matrix: SparseMatrix) -> bool:
        """Whether the columns are independent for a cheap reason."""
        if matrix.ncols == 1 and self.is_domain:
            return bool(matrix)
        return matrix.ncols <= matrix.nrows and len(self.independent(matrix)[1]) == matrix.ncols

    def syzygies(self, matrix: SparseMatrix, modulo: SparseMatrix | None = None) -> SparseMatrix:
        if not modulo and self._is_injective(matrix):
            return self.arithmetic.zero(matrix.ncols, 0)
        span = self.span(modulo or self.arithmetic.zero(matrix.nrows, 0))
        if span:
            return self.down(self.cover.run("modulo", matrix.ncols, self.up(matrix), span))
        return self.down(self.cover.run("syzygies", matrix.ncols, self.up(matrix)))

    def _remainders(self, cover: Singular, matrix: SparseMatrix, vectors: SparseMatrix) -> list[int]:
        return cover.run("reduce", matrix.nrows, self.up(vectors), self.span(matrix)).nonzero_columns()

    def _outside(self, matrix: SparseMatrix, vectors: SparseMatrix) -> list[int]:
        if self.local_cover is self.cover or self.has_field_coefficients:
            return self._remainders(self.local_cover, matrix, vectors)
        self._check_local(self.cover.variables)
        # A vector is locally in the span if some multiple of it with constant term 1 is.
        return [
            j
            for j in self.needed(matrix, vectors)
            if not self._has_unit(self.kernel(vectors.select(None, [j]), matrix))
        ]

    def _check_local(self, count: int) -> None:
        """Refuse an order that is not local in each of the first ``count`` variables."""
        if not all(x < 1 for x in self.local_cover.scalars.ring.gens()[:count]):
            raise NotImplementedError(
                f"an order that is local in some variables only needs a small field, not {self.affine.ground}"
            )

    def _has_unit(self, ideal: SparseMatrix) -> bool:
        return not self.needed(self.down(self.span(ideal).constant_part()), self.arithmetic.identity(1))

    def needed(self, matrix: SparseMatrix, vectors: SparseMatrix) -> list[int]:
        return self._remainders(self.cover, matrix, vectors) if matrix and vectors else vectors.nonzero_columns()

    def interreduced(self, matrix: SparseMatrix) -> SparseMatrix:
        return (
            self.down(self.cover.run("basis", matrix.nrows, self.span(matrix))).trimmed()
            if matrix
            else matrix.trimmed()
        )

    def lift(self, matrix: SparseMatrix, vectors: SparseMatrix) -> SparseMatrix | None:
        if self.needed(matrix, vectors):
            if self.local_cover is not self.cover and not self.outside(matrix, vectors):
                raise NotImplementedError("the answer has denominators, which a ring with a local order cannot hold")
            return None
        span = self.span(matrix)
        return self.down(self.cover.run("lift", span.ncols, span, self.up(vectors)).select(range(matrix.ncols)))

    def resolution_bound(self) -> int | None:
        return len(self.affine.images) + 1 if self.has_field_coefficients and not self.affine.relations else None

    def schreyer(self, matrix: SparseMatrix, length: int) -> list[SparseMatrix]:
        if self._is_injective(matrix):
            return [matrix] if matrix else []
        return [self.down(step) for step in self.cover.resolve(self.up(matrix), length)] if matrix else []

    def _leading(self, cover: Singular, span: SparseMatrix, command: str = "leading") -> list[list[tuple[int, ...]]]:
        """For each row, the exponents of the leading terms there of a standard basis."""
        exponents: list[list[tuple[int, ...]]] = [[] for _ in range(span.nrows)]
        if span:
            for (i, _), ((powers, c),) in matrix_terms(cover.run(command, span.nrows, span)).items():
                if self.affine.to_ground(c):
                    exponents[i].append(dense_exponents(powers, cover.variables))
        return exponents

    def leading_monomials(self, matrix: SparseMatrix) -> list[list[tuple[int, ...]]]:
        """For each row, the exponents of the leading terms there of a Gröbner basis."""
        return self._leading(self.cover, self.span(matrix))

    def rank(self, matrix: SparseMatrix) -> int:
        largest = min(len(matrix.nonzero_rows()), len(matrix.nonzero_columns()))
        if len(self.independent(matrix)[0]) == largest:
            return largest
        if self.is_domain and not self.affine.relations:
            return sum(map(bool, self.leading_monomials(matrix)))
        if self.is_domain and is_field(self.affine.coefficients):
            ordered = Singular(self.affine.coefficients, self.cover.variables, "degrevlex")
            (zero,) = self._leading(ordered, self._ideal)
            leading = self._leading(ordered, self.span(matrix), "leading_by_position")
            return sum(set(row) != set(zero) for row in leading)
        return super().rank(matrix)

    def _has_exact_division(self) -> bool:
        return self.affine.coefficients is ZZ or is_field(self.affine.coefficients)

    def minors(self, matrix: SparseMatrix, size: int) -> list[Any]:
        if not self._has_exact_division() or not matrix:
            return super().minors(matrix, size)
        return list(self.entries(self.down(self.cover.minors(self.up(matrix), size))).values())

    def determinant(self, matrix: SparseMatrix) -> Any:
        if not self._has_exact_division() or not matrix:
            return super().determinant(matrix)
        return self.entries(self.down(self.cover.determinant(self.up(matrix)))).get((0, 0), self.ring.zero())

    def _off_centre(self, values: list[Any]) -> bool:
        return self.local_cover is not self.cover and any(
            value for value, x in zip(values, self.local_cover.scalars.ring.gens()) if x < 1
        )

    def colength(self, matrix: SparseMatrix, point: Any = None) -> Any:
        self.check_ground_field()
        span, count = self.span(matrix), self.cover.variables - len(affine(self.affine.ground).images)
        if point is not None:
            span = self._centred(span, point, count)
        elif self.local_cover is self.cover or self.has_field_coefficients:
            return self._count(self.local_cover, span)
        else:
            self._check_local(count)
        if self.has_field_coefficients:
            order = TermOrder("negdegrevlex", count)
            order = order if count == self.cover.variables else order + TermOrder("lex", 1)
            return self._count(Singular(self.affine.coefficients, self.cover.variables, order), span)
        return self._count_at_origin(span, count)

    def _count(self, cover: Singular, span: SparseMatrix) -> Any:
        counts = [count_standard_monomials(row, cover.variables) for row in self._leading(cover, span)]
        return oo if None in counts else ZZ(sum(k or 0 for k in counts)) // self.affine.degree

    def _count_at_origin(self, span: SparseMatrix, count: int) -> Any:
        """Find a local length with global orders alone."""
        cover, size = self.cover, span.nrows

        def times(powers: list[Any]) -> SparseMatrix:
            return multiples(cover.scalars.column(powers).transpose(), size)

        def truncated(module: SparseMatrix, k: int) -> Any:
            return self._count(cover, module.beside(times([x**k for x in cover.scalars.ring.gens()[:count]])))

        # The length is finite if each variable is nilpotent on the localisation.
        for x in cover.scalars.ring.gens()[:count] if size else ():
            saturated = span if span else cover.arithmetic.zero(size, 1)
            while True:
                larger = cover.run("modulo", size, times([x]), saturated)
                if not cover.run("reduce", size, larger, saturated):
                    break
                saturated = larger
            if truncated(saturated, 1):
                return oo
        k = 1
        while truncated(span, k) != truncated(span, 2 * k):
            k *= 2
        return truncated(span, k)

    def _centred(self, span: SparseMatrix, point: Any, count: int) -> SparseMatrix:
        """Move a point to the origin."""
        field, values = self.coordinates(point)
        ground, gens = self.affine.ground, list(self.cover.scalars.ring.gens())
        if not ground.has_coerce_map_from(field):
            raise NotImplementedError(f"local dimensions need a point over {ground}; change the base to {field} first")
        for k, value in enumerate(values[:count]):
            gens[k] += sum(
                c * prod(gens[-1] ** e for _, e in powers) for powers, c in affine(ground).terms(ground(value))
            )
        return self.cover.scalars.mapped(span, self.cover.scalars, lambda f: f(*gens)) if any(values[:count]) else span
