"""Subschemes of the fibre, and the tests that allow Koszul complexes in place of resolutions."""

from __future__ import annotations

from functools import cached_property
from random import Random
from typing import Any

from sage.all import GF, QQ, ZZ, PolynomialRing
from sage.rings.ideal import Ideal_generic

from sage_cech.arguments import is_sequence
from sage_cech.graded.cox_ring import AMBIENT_SPACES, CoxRing
from sage_cech.graded.koszul import EagonNorthcott, koszul_of_forms
from sage_cech.kernel.core import SparseMatrix
from sage_cech.rings.fields import prime_arithmetic
from sage_cech.rings.groebner import GroebnerBackend
from sage_cech.rings.scalars import Terms, is_field, matrix_terms
from sage_cech.rings.staircase import has_codimension
from sage_cech.saving import Saved

TEST_PRIME = 32003


class Subscheme(Saved, kind="subscheme", fields="ring koszul known", added="variety"):
    """
    The zero scheme of some nonzero forms.

    Each test may fail to notice a property that holds, never the reverse: the caller then takes the
    general road, which is slower and as right.
    """

    def __init__(self, variety: Any, equations: Any) -> None:
        if isinstance(equations, Ideal_generic):
            equations = equations.gens()
        forms = list(equations) if is_sequence(equations) else [equations]
        if not isinstance(variety, (CoxRing, *AMBIENT_SPACES)):
            if not hasattr(variety, "defining_polynomials") or not isinstance(variety.ambient_space(), AMBIENT_SPACES):
                raise TypeError(
                    f"expected a CoxRing, or a projective or toric ambient space or subscheme, not {variety!r}"
                )
            variety, forms = variety.ambient_space(), [*variety.defining_polynomials(), *forms]
        self.ring = variety if isinstance(variety, CoxRing) else CoxRing(variety)
        self.koszul: EagonNorthcott = koszul_of_forms(
            self.ring, [f for f in koszul_of_forms(self.ring, forms).entries[0] if f]
        )
        self.known: dict[int, bool] = {}
        self.variety: object = None  # What users hold for it, once they have asked.

    @property
    def equations(self) -> list[Any]:
        return self.koszul.entries[0]

    def ideal(self) -> SparseMatrix:
        return self.koszul.coefficients

    @cached_property
    def jacobian(self) -> SparseMatrix:
        """The partial derivatives: one row per equation, one column per variable of the fibre."""
        entries: dict[tuple[int, int], Any] = {}
        for (_, a), terms in matrix_terms(self.ideal()).items():
            for powers, c in terms:
                for v, e in powers:
                    if v < self.ring.ngens():
                        lowered = [(w, k - (w == v)) for w, k in powers if k - (w == v)]
                        entries.setdefault((a, v), []).append((lowered, c * e))
        return self.ring.backend.arithmetic.matrix(len(self.equations), self.ring.ngens(), entries, list)

    def contains(self, other: Subscheme) -> bool:
        return all(f in other.equations for f in self.equations)

    def has_euler_sequence(self) -> bool:
        """Whether the Euler map is onto: on an orbifold the orders of the local groups must be invertible."""
        return self.ring.space.is_smooth() or bool(self.ring.base_ring().has_coerce_map_from(QQ))

    def is_complete_intersection(self) -> bool:
        """Whether the equations are a regular sequence at every point of their zero scheme."""
        if len(self.equations) <= 1 and (not self.equations or self.ring.base_backend.is_domain):
            return True
        return self._test(0)

    def is_smooth(self, outside_codimension: int | None = None) -> bool:
        """Whether this is a complete intersection that is smooth over the base, or so outside a closed set."""
        if not self.equations:
            return True
        everywhere = self.ring.space.dimension + self.ring.base_backend.variables + 1 - len(self.equations)
        wanted = everywhere if outside_codimension is None else min(outside_codimension, everywhere)
        return self.is_complete_intersection() and (wanted <= 0 or self._test(wanted))

    def _test(self, level: int) -> bool:
        """Test the codimension of the equations (level 0), or that the singular locus has codimension ``level``."""
        if level and any(holds for k, holds in self.known.items() if k > level):
            return True
        if level not in self.known:
            self.known[level] = self._prove(level)
        return self.known[level]

    def _prove(self, level: int) -> bool:
        base, backend, count = self.ring.base_backend, self.ring.backend, self.ring.ngens()
        if not isinstance(backend, GroebnerBackend) or backend.affine.relations or not is_field(base.coefficients):
            return False
        reduced = self._closure_modulo_prime()
        if reduced is None:
            return self._test_cell(level, [], [])
        # The closure is proper, so its loci can only grow modulo a prime.
        affine, *infinite = (([count + k], list(range(count, count + k))) for k in range(base.variables + 1))
        return reduced._test_cell(level, *affine) and (
            all(reduced._test_cell(level, *cell) for cell in infinite) or self._test_cell(level, [], [])
        )

    def _closure_modulo_prime(self) -> Subscheme | None:
        """Over QQ[t, ...], make the equations homogeneous in the base with a new first variable, and reduce them."""
        base, count, field = self.ring.base_backend, self.ring.ngens(), GF(TEST_PRIME)
        if base.coefficients is not QQ or not self.ideal().reduce(prime_arithmetic(TEST_PRIME, count + base.variables)):
            return None
        ring = CoxRing(PolynomialRing(field, base.variables + 1, "t"), self.ring.space)
        entries: dict[tuple[int, int], Terms] = {}
        for key, terms in matrix_terms(self.ideal()).items():
            highest = max(sum(e for v, e in powers if v >= count) for powers, _ in terms)
            for powers, c in terms:
                fibre, rest = [(v, e) for v, e in powers if v < count], [(v + 1, e) for v, e in powers if v >= count]
                missing = highest - sum(e for _, e in rest)
                entries.setdefault(key, []).append((fibre + [(count, missing)] * (missing > 0) + rest, field(c)))
        forms = ring.backend.entries(ring.backend.arithmetic.matrix(1, len(entries), entries, list))
        return Subscheme(ring, list(forms.values())) if len(forms) == len(entries) else None

    def _test_cell(self, level: int, ones: list[int], zeros: list[int]) -> bool:
        """Test over the part of the base where some of its variables are 1 or 0."""
        return all(self._test_chart(level, a + ones, b + zeros) for a, b in self.ring.space.charts())

    def on_chart(self, matrix: SparseMatrix, ones: list[int], zeros: list[int]) -> SparseMatrix:
        """Set some variables to 1 and some to 0."""
        entries = {
            key: [
                ([(v, e) for v, e in powers if v not in ones], c)
                for powers, c in terms
                if not any(v in zeros for v, _ in powers)
            ]
            for key, terms in matrix_terms(matrix).items()
        }
        return matrix.arithmetic.matrix(matrix.nrows, matrix.ncols, entries, list)

    def _test_chart(self, level: int, ones: list[int], zeros: list[int]) -> bool:
        backend, count = self.ring.backend, len(self.equations)
        assert isinstance(backend, GroebnerBackend)
        wanted = count + level - len(zeros)
        if wanted <= 0:
            return True

        def is_small(ideal: SparseMatrix) -> bool:
            return has_codimension(backend.leading_monomials(ideal)[0], wanted)

        ideal = self.on_chart(self.ideal(), ones, zeros)
        if not level:
            return is_small(ideal)
        partials = self.on_chart(self.jacobian, ones, zeros).select(
            None, [v for v in range(self.ring.ngens()) if v not in ones]
        )
        if not partials or partials.ncols < count:
            return is_small(ideal)
        minors = backend.down(backend.cover.minors(backend.up(partials), count))
        if level < min(minors.ncols, backend.variables - len(ones) - count):
            # A few combinations of the minors cut out a larger set, with a much cheaper Gröbner basis.
            generator = Random(0)
            weights = {(i, j): ZZ(generator.randint(1, 20)) for i in range(minors.ncols) for j in range(level)}
            if is_small(ideal.beside(minors * backend.matrix(minors.ncols, level, weights))):
                return True
        return is_small(ideal.beside(minors))

    def dimension(self) -> int:
        """Return the dimension of the generic fibre; -1 if it is empty and no complete intersection."""
        space, base = self.ring.space, self.ring.base_backend
        if self.is_complete_intersection():
            return max(-1, space.dimension - len(self.equations))
        if not base.is_field:
            if not base.is_domain:
                raise NotImplementedError(f"the generic fibre needs a base that is a domain, not {base.ring}")
            ring = CoxRing(base.ring.fraction_field(), space, self.ring.variable_names())
            return Subscheme(ring, [ring.polynomial_ring()(f.dict()) for f in self.equations]).dimension()
        backend, dimension = self.ring.backend, -1
        if not isinstance(backend, GroebnerBackend):
            raise backend.unsupported()
        for ones, zeros in space.charts():
            (leading,) = backend.leading_monomials(self.on_chart(self.ideal(), ones, zeros))
            leading, size = (
                [e[: self.ring.ngens()] for e in leading if any(e[: self.ring.ngens()]) or not any(e)],
                space.dimension - len(zeros),
            )
            while not has_codimension(leading, size - dimension):
                dimension += 1
        return dimension
