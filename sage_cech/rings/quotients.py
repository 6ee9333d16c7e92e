"""What must be done with care in Sage's quotients of multivariate polynomial rings."""

from __future__ import annotations

from functools import cache

from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.quotient_ring import QuotientRing_nc
from sage.rings.quotient_ring_element import QuotientRingElement
from sage.structure.richcmp import op_EQ, op_NE

from sage_cech.sage_types import Polynomial, Ring, RingElement
from sage_cech.saving import register, saved_form


def is_singular_quotient(ring: Ring) -> bool:
    """Whether Sage computes in this ring by a Gröbner basis, with its own copy of Singular."""
    return isinstance(ring, QuotientRing_nc) and isinstance(ring.cover_ring(), MPolynomialRing_libsingular)


def is_local_quotient(ring: Ring) -> bool:
    return is_singular_quotient(ring) and not ring.cover_ring().term_order().is_global()


class ProvedFractions(FractionField_generic):
    """The fractions of a ring that we have proved to be a domain. On loading, Sage's own class repeats the proof."""

    def __reduce__(self) -> tuple[object, ...]:
        return saved_form("fractions", self.ring())


register("fractions", ProvedFractions)


class Unreduced(QuotientRingElement):
    """
    An element of a quotient of a local ring, kept as the polynomial that it was computed as.

    Sage replaces each sum and product by Mora's normal form, which is right only up to a unit: modulo
    a - a^2 - b^3 it turns a into b^3. That form tells zero reliably, and we use it for nothing else.
    """

    def _reduce_(self) -> None:
        pass

    def __reduce__(self) -> tuple[object, ...]:
        return QuotientRingElement, (self.parent(), self.lift(), False)

    def __hash__(self) -> int:
        return 0

    def _richcmp_(self, other: RingElement, operation: int) -> object:
        if operation not in (op_EQ, op_NE):
            return super()._richcmp_(other, operation)
        return bool(self - other) == (operation == op_NE)

    # Python asks a subclass first, so these also catch an ordinary element on the left.

    def __radd__(self, other: object) -> RingElement:
        return self + other

    def __rsub__(self, other: object) -> RingElement:
        return -self + other

    def __rmul__(self, other: object) -> RingElement:
        return self * other


@cache
def _unreduced_class(ordinary: type) -> type:
    return type("Unreduced", (Unreduced, ordinary), {})


def unreduced(ring: Ring, polynomial: Polynomial) -> RingElement:
    """Return the class of a polynomial in a quotient of a local ring, as an element with exact arithmetic."""
    return _unreduced_class(ring.element_class)(ring, ring.cover_ring()(polynomial))
