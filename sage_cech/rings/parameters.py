"""The parameters of a family: its field of fractions, as that of one polynomial ring over a field."""

from __future__ import annotations

from sage.all import QQ, ZZ, PolynomialRing
from sage.rings.fraction_field import FractionField_generic

from sage_cech.rings.backend import Backend
from sage_cech.rings.choice import backend_for
from sage_cech.rings.scalars import POLYNOMIAL_RINGS, UnivariateRing, dense_exponents, is_field, polynomial_terms
from sage_cech.sage_types import Polynomial, Ring, RingElement, RingMap


class Parameters:
    """
    The user's ``field`` of fractions, and the ``ring`` K[t_0, t_1, ...] that the computation runs over.

    If the field is not one of rational functions, there are no ``variables`` and the ring is the field.
    """

    def __init__(self, base: Ring) -> None:
        self.field = self.ring = backend_for(base).fraction_field()
        self.variables: list[RingElement] = []
        self._polynomials: Backend | None = None
        is_function_field = hasattr(self.field, "rational_function_field")
        self._fractions = self.field
        if is_function_field and self.field.rational_function_field() is self.field:
            self._fractions = self.field.field()
        if isinstance(self._fractions, FractionField_generic) and isinstance(self._fractions.ring(), POLYNOMIAL_RINGS):
            polynomials = backend_for(self._fractions.ring())
            constants = QQ if polynomials.coefficients is ZZ else polynomials.coefficients
            if polynomials.variables and is_field(constants):
                self._polynomials = polynomials
                generators = [polynomials.element(x) for level in polynomials.levels for x in level.gens()]
                self.variables = [self.field(self._fractions(x)) for x in generators]
                count = len(generators)
                self.ring = PolynomialRing(constants, "t") if count == 1 else PolynomialRing(constants, count, "t")

    def number(self, variable: object) -> int:
        """Return the position of a user's parameter, given as an element or by its name; None means the only one."""
        if not self.variables:
            raise ValueError(
                f"there is no parameter to differentiate by: the base must be a ring of polynomials or of rational "
                f"functions over a field or ZZ, and its fractions are {self.field}"
            )
        names = tuple(self.variables)
        if variable is None:
            if len(names) > 1:
                raise ValueError(f"the base has the parameters {names}: say which one to differentiate by")
            return 0
        for k, candidate in enumerate(self.variables):
            if variable == str(candidate) if isinstance(variable, str) else variable == candidate:
                return k
        raise ValueError(f"{variable!r} is not one of the parameters {names} of the base")

    def derivation(self, number: int) -> RingMap:
        """Return the derivation by one parameter: of the user's field, or of the fractions behind a function field."""
        try:
            return self.field.derivation(self.variables[number])
        except TypeError:  # SageMath 9.5 has no differential operators over a function field.
            return self._fractions.derivation(self.variables[number].element())

    def read(self, element: RingElement) -> RingElement:
        """Map an element of the user's field to the fractions of the ring."""
        element = self.field(element)
        if self._polynomials is None:
            return element
        fraction = element if self._fractions is self.field else element.element()
        return self._flattened(fraction.numerator()) / self._flattened(fraction.denominator())

    def write(self, fraction: RingElement) -> RingElement:
        """Map a fraction of the ring to the user's field."""
        if self._polynomials is None:
            return fraction
        numerator, denominator = self.ring(fraction.numerator()), self.ring(fraction.denominator())
        scale = ~denominator.coefficients()[-1 if len(self.variables) == 1 else 0]
        if self._polynomials.coefficients is ZZ:
            scale = numerator.denominator() * denominator.denominator()
        parts = self._unflattened(numerator * scale), self._unflattened(denominator * scale)
        return self.field(self._fractions(*parts))

    def _flattened(self, polynomial: Polynomial) -> Polynomial:
        assert self._polynomials is not None
        terms = self._polynomials.terms(self._polynomials.ring(polynomial))
        exponents = {dense_exponents(powers, len(self.variables)): c for powers, c in terms}
        return self.ring({e[0] if len(e) == 1 else e: c for e, c in exponents.items()})

    def _unflattened(self, polynomial: Polynomial) -> Polynomial:
        assert self._polynomials is not None
        target, constants = self._polynomials, self._polynomials.coefficients
        if len(self.variables) == len(target.levels) == 1 and isinstance(target.ring, UnivariateRing):
            return target.ring(polynomial.list())
        terms = [(powers, constants(c)) for powers, c in polynomial_terms(polynomial)]
        return target.entries(target.arithmetic.matrix(1, 1, {(0, 0): terms}, list)).get((0, 0), target.ring.zero())
