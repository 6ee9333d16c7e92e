"""
Rings of constants, in forms that Singular has.

Singular reads the names of generators and parameters, so those are replaced by our own.
"""

from __future__ import annotations

from collections.abc import Callable

from sage.all import GF, ZZ, NumberField
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic

from sage_cech.rings.affine_algebra import AffineAlgebra
from sage_cech.rings.scalars import Terms, polynomial_terms
from sage_cech.rings.singular.coefficients import singular_has
from sage_cech.sage_types import Ring, RingElement


class Isomorphic(AffineAlgebra):
    """A field that is described through another one."""

    def __init__(
        self,
        ring: Ring,
        model: AffineAlgebra,
        there: Callable[[RingElement], RingElement],
        back: Callable[[RingElement], RingElement],
    ) -> None:
        super().__init__(ring)
        self.model, self.there, self.back = model, there, back
        self.coefficients, self.relations, self.degree = model.coefficients, model.relations, model.degree
        self.images, self.orders = [back(image) for image in model.images], model.orders

    def terms(self, element: RingElement) -> Terms:
        return self.model.terms(self.there(element))

    def to_ground(self, coefficient: RingElement) -> RingElement:
        return self.back(self.model.to_ground(coefficient))


class Residues(AffineAlgebra):
    """The integers modulo a composite number, as a quotient of ZZ."""

    def __init__(self, ring: Ring) -> None:
        super().__init__(ring)
        self.coefficients = ZZ
        self.relations = [[((), ring.characteristic())]]

    def terms(self, element: RingElement) -> Terms:
        return [((), ZZ(element))]


class LargeFiniteField(AffineAlgebra):
    """A finite field that Singular lacks, as a quotient of polynomials over its prime field."""

    def __init__(self, field: Ring) -> None:
        super().__init__(field)
        self.coefficients = field.prime_subfield()
        self.images, self.orders, self.degree = [field.gen()], [(1, None)], field.degree()
        self.relations = [polynomial_terms(field.modulus())]

    def terms(self, element: RingElement) -> Terms:
        return polynomial_terms(element.polynomial())


def finite_ring(ring: Ring) -> AffineAlgebra:
    if isinstance(ring, IntegerModRing_generic):
        return AffineAlgebra(ring) if singular_has(ring) else Residues(ring)
    if ring.degree() == 1:
        prime_field = GF(ring.order())
        return Isomorphic(ring, AffineAlgebra(prime_field), lambda c: prime_field(c.polynomial()[0]), ring)
    if not singular_has(ring):
        return LargeFiniteField(ring)
    model = GF(ring.order(), "p0", modulus=ring.modulus())
    return Isomorphic(ring, AffineAlgebra(model), lambda c: model(c.polynomial()), lambda c: ring(c.polynomial()))


def number_field(field: Ring) -> AffineAlgebra:
    if not field.is_absolute():
        absolute = field.absolute_field("a")
        back, there = absolute.structure()
        return Isomorphic(field, number_field(absolute), there, back)
    model = NumberField(field.polynomial(), "p0", check=False)
    return Isomorphic(field, AffineAlgebra(model), lambda c: model(c.list()), lambda c: field(c.list()))
