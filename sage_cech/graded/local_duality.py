"""
The cohomology of all twists of a module on a projective space over a prime field, by local duality.

Over a polynomial ring R in m + 1 variables, H^i of twist d is dual to Ext^(m-i)(M, R(-m-1)) in degree -d for i > 0.
The Hilbert functions of the Ext modules follow from those of the cokernels of the transposed maps of a resolution.
Their Gröbner bases go only as far as the twists ask, and once they are complete any twist costs a few binomials.
"""

from __future__ import annotations

from sage_cech.graded.hilbert import HilbertSeries
from sage_cech.graded.projection import Projection
from sage_cech.kernel.groebner import GroebnerBasis


class LocalDuality:
    """The numbers h^i(M(d)) of a projected module."""

    def __init__(self, projection: Projection) -> None:
        self.projection = projection
        self.support_dimension = projection.support_dimension
        self._terms: dict[int, HilbertSeries] = {}
        self._bases: dict[int, GroebnerBasis] = {}

    def euler_characteristic(self, twist: int) -> int:
        return self.projection.series.polynomial(twist)

    def dimension(self, i: int, twist: int) -> int:
        """Return h^i of a twist."""
        if not 0 <= i <= self.support_dimension:
            return 0
        if not self.support_dimension:
            return self.euler_characteristic(twist)
        m = self.projection.dimension
        if i:
            return self._ext(m - i, -twist)[-twist]
        return self.projection.series[twist] + self._ext(m, -twist)[-twist] - self._ext(m + 1, -twist)[-twist]

    def is_cohen_macaulay(self) -> bool:
        """Whether the sheaf is Cohen-Macaulay and of pure dimension: all its Ext sheaves but the first vanish."""
        levels = range(self.projection.dimension, self.projection.codimension, -1)
        return all(self._ext_has_finite_length(level) for level in levels)

    def _ext_has_finite_length(self, level: int) -> bool:
        # Part of a Gröbner basis bounds the Hilbert function from above, and the bound is often enough.
        degree: int | None = min(self._degrees(level), default=0)
        while degree is not None:
            if self._ext(level, degree).support_dimension() < 0:
                return True
            following = (self._bases[k].next_degree() for k in (level, level + 1) if k in self._bases)
            degree = min((d for d in following if d is not None), default=None)
        return False

    def _degrees(self, level: int) -> list[int]:
        """Return the degrees of the generators of a term of the dual resolution."""
        return [self.projection.dimension + 1 - d for d in self.projection.resolution.degrees(level)]

    def _term(self, level: int) -> HilbertSeries:
        if level not in self._terms:
            self._terms[level] = HilbertSeries.of_free_module(self._degrees(level), self.projection.dimension + 1)
        return self._terms[level]

    def _ext(self, level: int, limit: int) -> HilbertSeries:
        """Return a series that is that of an Ext module up to a degree, and bounds it from there on."""
        return self._cokernel(level, limit) + self._cokernel(level + 1, limit) - self._term(level + 1)

    def _cokernel(self, level: int, limit: int) -> HilbertSeries:
        """Return such a series for the cokernel of the map to a term of the dual resolution."""
        if not level or not self._term(level).numerator:
            return self._term(level)
        if level <= self.projection.codimension:
            return self._term(level) - self._cokernel(level - 1, limit)  # The complex is exact so far.
        if level not in self._bases:
            transposed = self.projection.resolution.matrix(level).transpose()
            self._bases[level] = GroebnerBasis(transposed, self._degrees(level))
        self._bases[level].advance(limit)
        return HilbertSeries(self._bases[level].numerator(), self.projection.dimension + 1)
