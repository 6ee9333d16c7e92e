"""
Rings of constants, in forms that Singular has.

Singular reads the names of generators and parameters, so those are replaced by our own.
"""

from __future__ import annotations

from collections.abc import Callable

from sage.all import GF, QQ, ZZ, NumberField, PolynomialRing, prod
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic

from sage_cech.rings.affine_algebra import AffineAlgebra
from sage_cech.rings.scalars import Scalars, Terms, is_small_characteristic, polynomial_terms
from sage_cech.rings.singular.coefficients import singular_has, travels_as_text
from sage_cech.sage_types import Polynomial, Ring, RingElement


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


class RationalFunctions(AffineAlgebra):
    """
    The fractions of a polynomial ring over ZZ, a prime field, or a simple extension k(a) of one.

    They are k(p0, p1, ...), or a quotient of k(p0, p1, ...)[a]: Singular has no towers of fields.
    """

    def __init__(self, field: Ring, polynomials: Scalars) -> None:
        super().__init__(field)
        constants, variables = polynomials.coefficients, [x for level in polynomials.levels for x in level.gens()]
        self.split, self.variables = polynomials.terms, [field(polynomials.element(x)) for x in variables]
        prime = GF(constants.characteristic()) if constants.characteristic() else QQ
        if len(variables) == 1 and not is_small_characteristic(prime):
            self.flat = PolynomialRing(prime, "p0")  # Only Sage's univariate rings have gcds over a large prime.
        else:
            self.flat = PolynomialRing(prime, len(variables), [f"p{i}" for i in range(len(variables))])
        self.coefficients = self.flat.fraction_field()
        self.line = PolynomialRing(self.coefficients, "a")
        if not travels_as_text(constants):
            self.modulus = self.line(constants.gen().minpoly().list())
            self.images, self.orders, self.degree = [field(constants.gen())], [(1, None)], self.modulus.degree()
            self.relations = [polynomial_terms(self.modulus)]

    def _flattened(self, polynomial: Polynomial) -> RingElement:
        total = self.line.zero()
        for powers, c in self.split(polynomial):
            monomial = prod((self.flat.gen(v) ** e for v, e in powers), self.flat.one())
            total += self.line(
                [monomial * self.flat.base_ring()(k) for k in (c.polynomial().list() if self.images else [c])]
            )
        return total

    def terms(self, element: RingElement) -> Terms:
        numerator, denominator = self._flattened(element.numerator()), self._flattened(element.denominator())
        if denominator.degree() > 0:
            return polynomial_terms(numerator * denominator.inverse_mod(self.modulus) % self.modulus)
        return polynomial_terms(numerator * ~denominator[0])

    def to_ground(self, coefficient: RingElement) -> RingElement:
        def back(f: Polynomial) -> RingElement:
            scale = f.denominator() if f.base_ring() is QQ else 1
            terms = polynomial_terms(f * scale)
            return sum((ZZ(c) * prod(self.variables[v] ** e for v, e in p) for p, c in terms), self.ring.zero()) / scale

        coefficient = self.coefficients(coefficient)
        return back(coefficient.numerator()) / back(coefficient.denominator())
