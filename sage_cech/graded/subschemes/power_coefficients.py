"""Single coefficients of the power p - 1 of some forms in characteristic p, by Kronecker's substitution."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from math import comb, prod
from operator import mul

from sage.all import PolynomialRing

from sage_cech.graded.cox_ring import CoxRing
from sage_cech.graded.spaces import FanSpace, Space
from sage_cech.sage_types import Polynomial, RingElement

Exponents = tuple[int, ...]


def _affine_variables(space: Space) -> list[int]:
    """Return some variables whose exponents tell the monomials of one degree apart."""
    if isinstance(space, FanSpace):
        return list(space.cones[0])
    inverted = space.charts()[0][0]
    return [v for v in range(len(space.weights)) if v not in inverted]


class Power:
    """That power of the product of some forms, as a polynomial in one variable with a digit for each affine one."""

    def __init__(self, ring: CoxRing, forms: Sequence[Polynomial]) -> None:
        self.ring, self.forms, self.exponent = ring, forms, int(ring.base_ring().characteristic()) - 1
        self.variables = _affine_variables(ring.space)
        self.degrees = [self.exponent * sum(int(f.degree(ring.gen(v))) for f in forms) for v in self.variables]
        self.places = list(accumulate((degree + 1 for degree in self.degrees), mul, initial=1))

    def _position(self, exponents: Sequence[int]) -> int | None:
        """Return the exponent in one variable; None if the power cannot have this monomial."""
        digits = [exponents[v] for v in self.variables]
        if min(exponents) < 0 or any(digit > degree for digit, degree in zip(digits, self.degrees)):
            return None
        return int(sum(map(mul, digits, self.places)))

    def length(self, monomials: Sequence[Exponents]) -> int:
        """Count the coefficients that must be computed to reach some monomials."""
        return max((position + 1 for position in map(self._position, monomials) if position is not None), default=0)

    def most_terms(self, room: Sequence[int]) -> int:
        """Bound the number of terms whose exponents are at most those in ``room``."""
        sparse = prod(comb(self.exponent + len(f.dict()) - 1, len(f.dict()) - 1) for f in self.forms)
        return min(sparse, prod(max(0, min(room[v], d) + 1) for v, d in zip(self.variables, self.degrees)))

    def coefficients(self, monomials: Sequence[Exponents]) -> list[RingElement]:
        """Return the coefficients of some Laurent monomials that have the degree of the power."""
        line = PolynomialRing(self.ring.base_ring(), "t")
        product = prod(
            (line({self._position(e): c for e, c in f.dict().items()}) for f in self.forms), start=line.one()
        )
        # Divide the p-th power, which has as few terms as the product, by the product.
        order, prime = int(product.valuation()), self.exponent + 1
        numerator = [(prime * k - order, c**prime) for k, c in product.dict().items()]
        inverse = (product >> order).inverse_series_trunc(max(1, self.length(monomials) - order * self.exponent))

        def coefficient(position: int | None) -> RingElement:
            terms = [] if position is None else [c * inverse[position - k] for k, c in numerator if k <= position]
            return sum(terms, line.base_ring().zero())

        return [coefficient(self._position(monomial)) for monomial in monomials]
