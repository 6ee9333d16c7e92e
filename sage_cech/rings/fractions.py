"""Fields of fractions, in a form that Singular has: it knows no towers of fields, and only simple extensions."""

from __future__ import annotations

from sage.all import GF, QQ, ZZ, PolynomialRing, prod
from sage.rings.fraction_field import FractionField_generic

from sage_cech.rings.affine_algebra import AffineAlgebra
from sage_cech.rings.scalars import Terms, is_small_characteristic, polynomial_terms
from sage_cech.rings.singular.coefficients import needs_parameters_as_variables, singular_has, travels_as_text
from sage_cech.sage_types import Polynomial, Ring, RingElement


def _is_simple_extension(constants: Ring) -> bool:
    return not travels_as_text(constants) and not isinstance(constants, FractionField_generic)


def _equations(domain: AffineAlgebra) -> list[Terms]:
    """List the relations that define no inverse."""
    return [f for f in domain.relations if not domain.defines_inverse(f)]


def has_simple_fractions(domain: AffineAlgebra) -> bool:
    """Whether the fractions of a domain are rational functions over a prime field, or one extension of those."""
    constants, equations = domain.coefficients, _equations(domain)
    if not singular_has(constants) and not needs_parameters_as_variables(constants):
        return False
    if len(equations) + len(domain.inverses) != len(domain.relations):
        return False
    if not equations:
        return True
    # An equation is irreducible unless a localisation has made units of its other factors.
    is_irreducible = domain.degree > 1 or (not domain.inverses and domain.term_order() is None)
    has_variable = any(powers for powers, _ in equations[0])
    return len(equations) == 1 and is_irreducible and has_variable and not _is_simple_extension(constants)


def _rational_functions(prime_field: Ring, count: int) -> Ring:
    if not count:
        return prime_field
    if count == 1 and not is_small_characteristic(prime_field):
        return PolynomialRing(prime_field, "p0").fraction_field()  # Only univariate rings have gcds here.
    return PolynomialRing(prime_field, count, [f"p{i}" for i in range(count)]).fraction_field()


class Fractions(AffineAlgebra):
    """
    The fractions of a domain, as k(p0, p1, ...) or as a quotient of k(p0, p1, ...)[a], for a prime field k.

    The generators of the domain are its variables, then those of its coefficients. One of them may be the
    algebraic element a, some stand for inverses, and the others are the ``parameters``.
    """

    def __init__(self, field: Ring, domain: AffineAlgebra) -> None:
        super().__init__(field)
        self.domain, constants, equations = domain, domain.coefficients, _equations(domain)
        self.prime_field = GF(constants.characteristic()) if constants.characteristic() else QQ
        generators = [*domain.images, *map(domain.constant, () if travels_as_text(constants) else constants.gens())]
        algebraic = len(generators) - 1 if _is_simple_extension(constants) else None
        if equations:
            algebraic = max(v for powers, _ in equations[0] for v, _ in powers)
        free = [v for v in range(len(generators)) if v != algebraic and v not in domain.inverses]
        self.parameters = [field(generators[v]) for v in free]
        self.coefficients = _rational_functions(self.prime_field, len(free))
        self.line = PolynomialRing(self.coefficients, "a")
        self.values = dict(zip(free, map(self.line, self.coefficients.gens())))
        self.modulus = None
        if algebraic is not None:
            self.values[algebraic] = self.line.gen()
            self.modulus = self._value(equations[0]) if equations else self.line(constants.gen().minpoly().list())
            self.images, self.orders, self.degree = [field(generators[algebraic])], [(1, None)], self.modulus.degree()
            self.relations = [polynomial_terms(self.modulus)]
        for v in sorted(domain.inverses, reverse=True):  # From the innermost ring outwards.
            self.values[v] = self._ratio(self.line.one(), self._value(domain.terms(domain.inverses[v])))

    def _value(self, terms: Terms) -> Polynomial:
        """Evaluate a polynomial in the variables of the domain."""
        summands = (prod((self.values[v] ** e for v, e in powers), self._coefficient(c)) for powers, c in terms)
        return sum(summands, self.line.zero())

    def _prime(self, c: RingElement) -> Polynomial:
        return self.line(self.coefficients(self.prime_field(c)))

    def _coefficient(self, c: RingElement) -> Polynomial:
        constants = self.domain.coefficients
        if travels_as_text(constants):
            return self._prime(c)
        if _is_simple_extension(constants):
            return self.line([self.prime_field(k) for k in c.polynomial().list()])
        return self._ratio(self._constant_value(c.numerator()), self._constant_value(c.denominator()))

    def _constant_value(self, polynomial: Polynomial) -> Polynomial:
        """Evaluate a polynomial in the generators of the coefficients."""
        first, terms = len(self.domain.images), polynomial_terms(polynomial)
        summands = (prod((self.values[first + v] ** e for v, e in powers), self._prime(c)) for powers, c in terms)
        return sum(summands, self.line.zero())

    def _ratio(self, numerator: Polynomial, denominator: Polynomial) -> Polynomial:
        if denominator.degree() > 0:
            return numerator * denominator.inverse_mod(self.modulus) % self.modulus
        return numerator * ~denominator[0]

    def terms(self, element: RingElement) -> Terms:
        parts = (self._value(self.domain.terms(f)) for f in (element.numerator(), element.denominator()))
        return polynomial_terms(self._ratio(*parts))

    def to_ground(self, coefficient: RingElement) -> RingElement:
        def back(f: Polynomial) -> RingElement:
            scale = f.denominator() if self.prime_field is QQ else 1
            terms = polynomial_terms(f * scale) if self.parameters else [((), f * scale)]
            summands = (ZZ(c) * prod(self.parameters[v] ** e for v, e in powers) for powers, c in terms)
            return sum(summands, self.ring.zero()) / scale

        coefficient = self.coefficients(coefficient)
        if not self.parameters:
            return back(coefficient)
        return back(coefficient.numerator()) / back(coefficient.denominator())
