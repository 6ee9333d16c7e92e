"""Subschemes of the fibre, and the tests that allow Koszul complexes in place of resolutions."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from functools import cached_property
from random import Random
from typing import Any, TypeVar, cast

from sage.all import GF, QQ, ZZ, PolynomialRing

from sage_cech.arguments import counted
from sage_cech.graded.configurations import forces_zeros
from sage_cech.graded.cox_ring import CoxRing
from sage_cech.graded.equations import read_equations
from sage_cech.graded.koszul import EagonNorthcott
from sage_cech.graded.spaces import ProductSpace, Twist
from sage_cech.kernel.core import SparseMatrix
from sage_cech.rings.fields import prime_arithmetic
from sage_cech.rings.groebner import GroebnerBackend
from sage_cech.rings.scalars import Terms, is_field, matrix_terms
from sage_cech.rings.staircase import has_codimension
from sage_cech.sage_types import Polynomial
from sage_cech.saving import Saved

TEST_PRIME = 32003


Kept = TypeVar("Kept")


class Subscheme(
    Saved, kind="subscheme", fields="ring koszul known", added="variety assumed_dimension assumed_smooth results"
):
    """
    The zero scheme of some nonzero forms, with what has been proved or is assumed about it.

    Each test may fail to notice a property that holds, never the reverse: the caller then takes the
    general road, which is slower and as right. The user's word counts as a proof.
    """

    def __init__(self, variety: object, equations: object) -> None:
        self._set_up(read_equations(variety, equations))

    @classmethod
    def from_koszul(cls, koszul: EagonNorthcott) -> Subscheme:
        """Return the zero scheme of the forms of a Koszul complex, which must be nonzero."""
        scheme = cls.__new__(cls)
        Subscheme._set_up(scheme, koszul)
        return scheme

    def _set_up(self, koszul: EagonNorthcott) -> None:
        self.ring: CoxRing = koszul.ring
        self.koszul = koszul
        self.known: dict[int, bool] = {}
        self.variety: object = None  # What users hold for it, once they have asked.
        self.assumed_dimension: int | None = None
        self.assumed_smooth = False
        self.results: dict[Hashable, object] = {}

    def _restored(self) -> None:
        self.assumed_smooth = bool(self.assumed_smooth)
        if self.results is None:
            self.results = {}

    def kept(self, key: Hashable, make: Callable[[], Kept]) -> Kept:
        """Compute something once. It is saved with the subscheme."""
        if key not in self.results:
            self.results[key] = make()
        return cast(Kept, self.results[key])

    @property
    def equations(self) -> list[Polynomial]:
        return self.koszul.entries[0]

    @property
    def count(self) -> int:
        """The number of equations."""
        return len(self.koszul.sources)

    @property
    def expected_dimension(self) -> int:
        return self.ring.space.dimension - self.count

    def degrees(self) -> list[Twist]:
        return [self.ring.space.negate(source) for source in self.koszul.sources]

    def ideal(self) -> SparseMatrix:
        return self.koszul.coefficients

    def assume(self, dimension: int | None, smooth: bool) -> None:
        """Take the user's word, unless the degrees of the equations contradict it."""
        if dimension is not None:
            self._check_dimension(dimension)
            self.assumed_dimension = dimension
        self.assumed_smooth = self.assumed_smooth or smooth

    def _check_dimension(self, dimension: int) -> None:
        space, forced = self.ring.space, self._degrees_force_zeros()
        largest = space.dimension - bool(self.count and self.ring.base_backend.is_field)
        least = max(self.expected_dimension + (forced is False), 0)
        if not (least <= dimension <= largest or (dimension == -1 and not forced)):
            equations = counted(self.count, "equation")
            raise ValueError(f"{equations} of these degrees in {space} cannot cut out dimension {dimension}")

    def _degrees_force_zeros(self) -> bool | None:
        """Whether a complete intersection of these degrees is not empty; None if that is not known at once."""
        space = self.ring.space
        if isinstance(space, ProductSpace):
            return forces_zeros(space.dimensions, self.degrees())
        return all(map(any, self.koszul.sources)) if self.count <= 1 else None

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
        return self.ring.backend.arithmetic.matrix(self.count, self.ring.ngens(), entries, list)

    def contains(self, other: Subscheme) -> bool:
        """Whether each equation is one of the other's. This costs nothing; :meth:`has_subscheme` is exact."""
        return self is other or not self.count or all(f in other.equations for f in self.equations)

    def has_same_equations(self, other: Subscheme) -> bool:
        """Whether the equations agree one by one, so that the two have the same Koszul and conormal complexes."""
        if self is other:
            return True
        return self.ring == other.ring and self.count == other.count and not self.ideal() - other.ideal()

    def has_subscheme(self, other: Subscheme) -> bool:
        """Decide whether the other is a closed subscheme of this one. The ideals need not be saturated."""
        if self.ring != other.ring:
            return False
        if self.has_same_equations(other) or self.contains(other):
            return True
        backend = self.ring.backend
        doubtful = self.ideal().select(None, backend.outside(other.ideal(), self.ideal()))
        return not doubtful or not any(
            backend.outside(self.on_chart(other.ideal(), ones, []), self.on_chart(doubtful, ones, []))
            for ones, _ in self.ring.space.charts()
        )

    def is_same(self, other: Subscheme) -> bool:
        """Decide whether two subschemes are equal."""
        return self.has_subscheme(other) and other.has_subscheme(self)

    def has_euler_sequence(self) -> bool:
        """Whether the Euler map is onto: on an orbifold the orders of the local groups must be invertible."""
        return self.ring.space.is_smooth() or bool(self.ring.base_ring().has_coerce_map_from(QQ))

    def is_complete_intersection(self) -> bool:
        """Whether the equations are a regular sequence at every point of their zero scheme."""
        if self.assumed_dimension is not None and (self.assumed_smooth or self.ring.base_backend.is_field):
            return self.assumed_dimension in (self.expected_dimension, -1)
        if not self.count or (self.count == 1 and self.ring.base_backend.is_domain):
            return True
        return self._test(0)

    def is_smooth(self, outside_codimension: int | None = None) -> bool:
        """Whether this is a complete intersection that is smooth over the base, or so outside a closed set."""
        if not self.count:
            return True
        if not self.is_complete_intersection():
            return False
        if self.assumed_smooth or (outside_codimension is not None and outside_codimension <= 0):
            return True
        everywhere = max(self.expected_dimension + self.ring.base_backend.variables + 1, 1)
        return self._test(everywhere if outside_codimension is None else min(outside_codimension, everywhere))

    def smooth_dimension(self) -> int | None:
        """Return n if this is smooth over the base, of pure relative dimension n (-1 if empty), and otherwise None."""
        if self.assumed_smooth or self.is_smooth():
            return self.dimension()
        return None

    def is_empty(self) -> bool:
        """Decide whether the equations have no common zero, over any point of the base."""
        if self.ring.base_backend.is_field:
            return self.dimension() == -1
        backend = self.ring.backend
        return all(backend.is_surjective(self.on_chart(self.ideal(), *cell)) for cell in self.ring.space.charts())

    def generic_fibre(self) -> Subscheme:
        """Return the fibre over the fraction field of the base, with the user's word."""
        return self if self.ring.base_backend.is_field else self.kept("generic fibre", self._generic_fibre)

    def _generic_fibre(self) -> Subscheme:
        base = self.ring.base_backend
        if not base.is_domain:
            raise NotImplementedError(f"the generic fibre needs a base that is a domain, not {base.ring}")
        ring = CoxRing(base.ring.fraction_field(), self.ring.space, self.ring.variable_names())
        fibre = Subscheme(ring, [ring.polynomial_ring()(f.dict()) for f in self.equations])
        fibre.assume(self.assumed_dimension, self.assumed_smooth)
        return fibre

    def generic_smooth_dimension(self) -> int | None:
        """Return :meth:`smooth_dimension` of the generic fibre."""
        return self.generic_fibre().smooth_dimension()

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
        """Return the dimension of the generic fibre, or -1 if it is empty."""
        return self.kept("dimension", self._dimension) if self.assumed_dimension is None else self.assumed_dimension

    def _dimension(self) -> int:
        space, forced = self.ring.space, self._degrees_force_zeros()
        if forced is not None and self.is_complete_intersection():
            return self.expected_dimension if forced else -1
        if not self.ring.base_backend.is_field:
            return self.generic_fibre().dimension()
        backend, dimension = self.ring.backend, -1
        if not isinstance(backend, GroebnerBackend):
            raise backend.unsupported()
        for ones, zeros in space.charts():
            (leading,) = backend.leading_monomials(self.on_chart(self.ideal(), ones, zeros))
            size = space.dimension - len(zeros) + backend.cover.variables - self.ring.ngens()
            while not has_codimension(leading, size - dimension):
                dimension += 1
        return dimension
