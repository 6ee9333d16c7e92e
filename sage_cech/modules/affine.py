"""
Rings as affine algebras K[v_0, ..., v_(n-1)] / I, where K is a ring of coefficients that Singular has.

Each class describes one construction in terms of the ring it was applied to. A ring that none of
them knows is its own K, and has syzygies only if Singular knows it.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import QQ, ZZ, PolynomialRing, TermOrder, prod
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.fraction_field import FractionField_generic
from sage.rings.localization import Localization
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.laurent_polynomial_ring import LaurentPolynomialRing_mpair, LaurentPolynomialRing_univariate
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic
from sage.rings.quotient_ring import QuotientRing_nc

from sage_cech.modules.scalars import (
    FINITE_RINGS,
    POLYNOMIAL_RINGS,
    Terms,
    UnivariateRing,
    is_field,
    make_term,
    polynomial_terms,
)


def shifted(terms: Terms, offset: int) -> Terms:
    return [([(variable + offset, exponent) for variable, exponent in powers], c) for powers, c in terms]


def singular_has(coefficients: Any) -> bool:
    return coefficients in (ZZ, QQ) or isinstance(PolynomialRing(coefficients, 1, "v"), MPolynomialRing_libsingular)


class Affine:
    """
    A ring of constants. Subclasses add variables, which are numbered before those already there.

    - ``ground``: the constants as the user knows them; dimensions are over this ring
    - ``coefficients``: K; ``images``: what the variables stand for; ``relations``: generators of I
    - ``orders``: pairs (number of variables, their term order if it is not global)
    - ``names``: the user's variables, innermost first; a point has one coordinate for each
    """

    def __init__(self, ring: Any) -> None:
        self.ring = self.ground = self.coefficients = ring
        self.images: list[Any] = []
        self.relations: list[Terms] = []
        self.orders: list[tuple[int, Any]] = []
        self.names: list[str] = []

    def terms(self, element: Any) -> Terms:
        """Write an element as a polynomial in the variables."""
        return [((), element)]

    def to_ground(self, coefficient: Any) -> Any:
        return self.ground(coefficient)

    def constant(self, coefficient: Any) -> Any:
        """Map K to the ring."""
        return self.to_ground(coefficient)

    def locate(self, coordinates: list[Any], field: Any) -> list[Any]:
        """Return the values of all variables at a point."""
        return [field(image) for image in self.images]

    def value(self, terms: Terms, values: list[Any], field: Any) -> Any:
        summands = (field(self.to_ground(c)) * prod(values[v] ** e for v, e in powers) for powers, c in terms)
        return sum(summands, field.zero())

    def localizes(self) -> tuple[Any, Callable[[Any], Any], Callable[[Any], Any]] | None:
        """For a localisation of D: D, the map to its fractions, and a map that strips new units off elements of D."""
        return None

    def term_order(self) -> Any:
        """Return the order that makes Singular compute in the ring, or None if any global one does."""
        if all(order is None for _, order in self.orders):
            return None
        blocks = [order or TermOrder("degrevlex", count) for count, order in self.orders if count]
        return sum(blocks[1:], blocks[0])


class Isomorphic(Affine):
    """A field that Singular has in another form."""

    def __init__(self, ring: Any, model: Any, to_model: Callable[[Any], Any], back: Callable[[Any], Any]) -> None:
        super().__init__(ring)
        self.coefficients, self.to_model, self.back = model, to_model, back

    def terms(self, element: Any) -> Terms:
        return [((), self.to_model(element))]

    def to_ground(self, coefficient: Any) -> Any:
        return self.back(coefficient)


class Residues(Affine):
    """A finite field or Zmod(n) that is too large for Singular, as a quotient of ZZ or ZZ[a]."""

    def __init__(self, ring: Any) -> None:
        super().__init__(ring)
        self.coefficients = ZZ
        self.relations = [[((), ring.characteristic())]]
        if not isinstance(ring, IntegerModRing_generic):
            self.images, self.orders = [ring.gen()], [(1, None)]
            self.relations.append(polynomial_terms(ring.modulus().change_ring(ZZ)))

    def terms(self, element: Any) -> Terms:
        return polynomial_terms(element.polynomial().change_ring(ZZ)) if self.images else [((), ZZ(element))]


class Extension(Affine):
    """A ring made from another one, with the new variables ``images``."""

    def __init__(self, ring: Any, base: Any, images: list[Any], names: Any = (), order: Any = None) -> None:
        self.ring, self.inner = ring, affine(base)
        self.ground, self.coefficients = self.inner.ground, self.inner.coefficients
        self.images = images + [self.include(image) for image in self.inner.images]
        self.relations = [shifted(relation, len(images)) for relation in self.inner.relations]
        self.orders = [(len(images), order), *self.inner.orders]
        self.names = [*self.inner.names, *names]

    def include(self, element: Any) -> Any:
        return self.ring(element)

    def to_ground(self, coefficient: Any) -> Any:
        return self.inner.to_ground(coefficient)

    def constant(self, coefficient: Any) -> Any:
        return self.include(self.inner.constant(coefficient))

    def locate(self, coordinates: list[Any], field: Any) -> list[Any]:
        split = len(self.inner.names)
        return coordinates[split:] + self.inner.locate(coordinates[:split], field)


class Polynomials(Extension):
    def __init__(self, ring: Any) -> None:
        local = not isinstance(ring, UnivariateRing) and any(
            x < 1 for x in ring.gens() if not ring.term_order().is_global()
        )
        super().__init__(
            ring, ring.base_ring(), list(ring.gens()), ring.variable_names(), ring.term_order() if local else None
        )

    def include(self, element: Any) -> Any:
        return make_term(self.ring, (0,) * self.ring.ngens(), element)

    def terms(self, element: Any) -> Terms:
        return polynomial_terms(element, self.inner.terms)

    def localizes(self) -> tuple[Any, Callable[[Any], Any], Callable[[Any], Any]] | None:
        if self.orders[0][1] is None or self.ring.ngens() > 1:
            return None
        line = PolynomialRing(self.ring.base_ring(), self.ring.variable_name())
        return line, lambda f: line({e[0]: c for e, c in f.dict().items()}), lambda f: self.ring.gen() ** f.valuation()


class Quotient(Extension):
    def __init__(self, ring: Any) -> None:
        if isinstance(ring, PolynomialQuotientRing_generic):
            cover, generators = ring.polynomial_ring(), [ring.modulus()]
        else:
            cover, generators = ring.cover_ring(), ring.defining_ideal().gens()
        super().__init__(ring, cover, [])
        self.relations += [self.inner.terms(f) for f in generators if f]

    def terms(self, element: Any) -> Terms:
        return self.inner.terms(element.lift())


class Laurent(Extension):
    """Each variable comes with a second one, its inverse."""

    def __init__(self, ring: Any) -> None:
        gens = list(ring.gens())
        super().__init__(ring, ring.base_ring(), gens + [x**-1 for x in gens], ring.variable_names())
        one = self.coefficients.one()
        self.relations += [[([(i, 1), (len(gens) + i, 1)], one), ((), -one)] for i in range(len(gens))]

    def terms(self, element: Any) -> Terms:
        count, terms = self.ring.ngens(), []
        for key, coefficient in element.dict().items():
            exponents = [key] if isinstance(self.ring, LaurentPolynomialRing_univariate) else key
            outer = sorted((i, e) if e > 0 else (count + i, -e) for i, e in enumerate(exponents) if e)
            terms += [([*outer, *rest], c) for rest, c in shifted(self.inner.terms(coefficient), 2 * count)]
        return list(terms)

    def locate(self, coordinates: list[Any], field: Any) -> list[Any]:
        values, count = super().locate(coordinates, field), self.ring.ngens()
        return values[:count] + [~x if x else x for x in values[:count]] + values[count:]

    def localizes(self) -> tuple[Any, Callable[[Any], Any], Callable[[Any], Any]] | None:
        if self.ring.ngens() > 1:
            return None
        line = PolynomialRing(self.ring.base_ring(), self.ring.variable_name())
        return line, lambda f: f(line.fraction_field().gen()), lambda f: f.shift(-f.valuation())(self.ring.gen())


class Localized(Extension):
    """One new variable inverts the product of the new units."""

    def __init__(self, ring: Any) -> None:
        units = ring._extra_units if hasattr(ring, "_extra_units") else ring._additional_units
        self.unit = prod(units, ring.base_ring().one())
        super().__init__(ring, ring.base_ring(), [ring(self.unit).inverse_of_unit()])
        self.relations.append([*self._over_power(self.unit, 1), ((), -self.coefficients.one())])

    def _over_power(self, numerator: Any, k: int) -> Terms:
        return [([(0, k), *powers] if k else powers, c) for powers, c in shifted(self.inner.terms(numerator), 1)]

    def terms(self, element: Any) -> Terms:
        base = self.inner.ring
        numerator, denominator, k = base(element.numerator()), base(element.denominator()), 0
        while not denominator.divides(numerator):
            numerator, k = numerator * self.unit, k + 1
        return self._over_power(base(numerator / denominator), k)

    def locate(self, coordinates: list[Any], field: Any) -> list[Any]:
        values = self.inner.locate(coordinates, field)
        unit = self.inner.value(self.inner.terms(self.unit), values, field)
        return [~unit if unit else unit, *values]

    def localizes(self) -> tuple[Any, Callable[[Any], Any], Callable[[Any], Any]] | None:
        def strip(f: Any) -> Any:
            while not (common := f.gcd(self.unit)).is_unit():
                f //= common
            return self.ring(f)

        return self.inner.ring, lambda f: f.numerator() / f.denominator(), strip


def affine(ring: Any) -> Affine:
    """Describe a ring."""
    if isinstance(ring, POLYNOMIAL_RINGS):
        return Polynomials(ring)
    if isinstance(ring, FINITE_RINGS):
        return Affine(ring) if singular_has(ring) else Residues(ring)
    if isinstance(ring, (QuotientRing_nc, PolynomialQuotientRing_generic)):
        return Quotient(ring)
    if isinstance(ring, (LaurentPolynomialRing_univariate, LaurentPolynomialRing_mpair)):
        return Laurent(ring)
    if isinstance(ring, Localization):
        return Localized(ring)
    if isinstance(ring, NumberField) and not ring.is_absolute():
        model = ring.absolute_field("a")
        back, to_model = model.structure()
        return Isomorphic(ring, model, to_model, back)
    if isinstance(ring, FractionField_generic) and isinstance(ring.ring(), POLYNOMIAL_RINGS):
        return _rational_functions(ring)
    return Affine(ring)


def _rational_functions(field: Any) -> Affine:
    """Move to variables with plain names over a prime field: Singular reads the names of parameters."""
    inner = affine(field.ring())
    prime = QQ if inner.ground is ZZ else inner.ground
    if inner.relations or not inner.images or not (is_field(prime) and prime.is_prime_field()):
        return Affine(field)
    flat = PolynomialRing(prime, len(inner.images), [f"p{i}" for i in range(len(inner.images))])

    def there(f: Any) -> Any:
        return sum((prime(c) * prod(flat.gen(v) ** e for v, e in powers) for powers, c in inner.terms(f)), flat.zero())

    def back(f: Any) -> Any:
        scale = f.denominator() if prime is QQ else 1
        return inner.value(polynomial_terms(f * scale), [field(image) for image in inner.images], field) / scale

    return Isomorphic(
        field,
        flat.fraction_field(),
        lambda f: there(f.numerator()) / there(f.denominator()),
        lambda f: back(f.numerator()) / back(f.denominator()),
    )
