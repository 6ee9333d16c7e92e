"""
Rings of constants, in forms that Singular has.

Singular reads the names of generators and parameters, so those are replaced by our own.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import GF, QQ, ZZ, NumberField, PolynomialRing, prod
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular

from sage_cech.rings.affine_algebra import AffineAlgebra
from sage_cech.rings.scalars import Scalars, Terms, polynomial_terms


def singular_has(coefficients: Any) -> bool:
    return coefficients in (ZZ, QQ) or isinstance(PolynomialRing(coefficients, 1, "v"), MPolynomialRing_libsingular)


class Isomorphic(AffineAlgebra):
    """A field that is described through another one."""

    def __init__(
        self, ring: Any, model: AffineAlgebra, there: Callable[[Any], Any], back: Callable[[Any], Any]
    ) -> None:
        super().__init__(ring)
        self.model, self.there, self.back = model, there, back
        self.coefficients, self.relations, self.degree = model.coefficients, model.relations, model.degree
        self.images, self.orders = [back(image) for image in model.images], model.orders

    def terms(self, element: Any) -> Terms:
        return self.model.terms(self.there(element))

    def to_ground(self, coefficient: Any) -> Any:
        return self.back(self.model.to_ground(coefficient))


class Residues(AffineAlgebra):
    """A finite field or Zmod(n) that is too large for Singular, as a quotient of ZZ or ZZ[a]."""

    def __init__(self, ring: Any) -> None:
        super().__init__(ring)
        self.coefficients = ZZ
        self.relations = [[((), ring.characteristic())]]
        if not isinstance(ring, IntegerModRing_generic):
            self.images, self.orders, self.degree = [ring.gen()], [(1, None)], ring.degree()
            self.relations.append(polynomial_terms(ring.modulus().change_ring(ZZ)))

    def terms(self, element: Any) -> Terms:
        return polynomial_terms(element.polynomial().change_ring(ZZ)) if self.images else [((), ZZ(element))]


def finite_ring(ring: Any) -> AffineAlgebra:
    if not singular_has(ring):
        return Residues(ring)
    if isinstance(ring, IntegerModRing_generic):
        return AffineAlgebra(ring)
    model = GF(ring.order(), "p0", modulus=ring.modulus())
    return Isomorphic(ring, AffineAlgebra(model), lambda c: model(c.polynomial()), lambda c: ring(c.polynomial()))


def number_field(field: Any) -> AffineAlgebra:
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

    def __init__(self, field: Any, polynomials: Scalars) -> None:
        super().__init__(field)
        constants, variables = polynomials.coefficients, [x for level in polynomials.levels for x in level.gens()]
        self.split, self.variables = polynomials.terms, [field(polynomials.element(x)) for x in variables]
        prime = QQ if constants is ZZ else constants.prime_subfield()
        self.flat = PolynomialRing(prime, len(variables), [f"p{i}" for i in range(len(variables))])
        self.coefficients = self.flat.fraction_field()
        self.line = PolynomialRing(self.coefficients, "a")
        if constants is not ZZ and not constants.is_prime_field():
            self.modulus = self.line(constants.gen().minpoly().list())
            self.images, self.orders, self.degree = [field(constants.gen())], [(1, None)], self.modulus.degree()
            self.relations = [polynomial_terms(self.modulus)]

    def _flattened(self, polynomial: Any) -> Any:
        total = self.line.zero()
        for powers, c in self.split(polynomial):
            monomial = prod((self.flat.gen(v) ** e for v, e in powers), self.flat.one())
            total += self.line([monomial * k for k in (c.polynomial().list() if self.images else [c])])
        return total

    def terms(self, element: Any) -> Terms:
        numerator, denominator = self._flattened(element.numerator()), self._flattened(element.denominator())
        if denominator.degree() > 0:
            return polynomial_terms(numerator * denominator.inverse_mod(self.modulus) % self.modulus)
        return polynomial_terms(numerator * ~denominator[0])

    def to_ground(self, coefficient: Any) -> Any:
        def back(f: Any) -> Any:
            scale = f.denominator() if f.base_ring() is QQ else 1
            terms = polynomial_terms(f * scale)
            return sum((ZZ(c) * prod(self.variables[v] ** e for v, e in p) for p, c in terms), self.ring.zero()) / scale

        coefficient = self.coefficients(coefficient)
        return back(coefficient.numerator()) / back(coefficient.denominator())
