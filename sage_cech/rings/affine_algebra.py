"""The description of a ring as K[v_0, ..., v_(n-1)] / I, where K is a ring of coefficients that Singular has."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sage.all import ZZ, TermOrder, prod
from sage.rings.number_field.order import Order

from sage_cech.rings.scalars import FINITE_RINGS, Terms, is_field
from sage_cech.sage_types import Ring, RingElement


class Localisation(NamedTuple):
    """A ring as a localisation of another one."""

    ring: Ring
    to_fraction: Callable[[RingElement], RingElement]  # Into the fractions of the other ring.
    without_units: Callable[[RingElement], RingElement]  # Strips the new units off an element of the other ring.
    include: Callable[[RingElement], RingElement]


class AffineAlgebra:
    """
    A ring of constants. Subclasses add variables, which are numbered before those already there.

    - ``ground``: the constants as the user knows them; dimensions are over this ring
    - ``coefficients``: K; ``images``: what the variables stand for; ``relations``: generators of I
    - ``degree``: that of the ground field over K, if its generator has to be the last variable
    - ``orders``: pairs (number of variables, their term order if it is not global)
    - ``inverses``: the variables that stand for inverses, each with the unit that it inverts
    - ``names``: the user's variables, innermost first; a point has one coordinate for each
    """

    def __init__(self, ring: Ring) -> None:
        self.ring = self.ground = self.coefficients = ring
        self.degree = 1
        self.images: list[RingElement] = []
        self.relations: list[Terms] = []
        self.orders: list[tuple[int, TermOrder | None]] = []
        self.inverses: dict[int, RingElement] = {}
        self.names: list[str] = []

    def defines_inverse(self, relation: Terms) -> bool:
        """Whether a relation involves a variable that stands for an inverse."""
        return any(v in self.inverses for powers, _ in relation for v, _ in powers)

    def is_domain(self) -> bool:
        """Whether the ring is an integral domain for a reason that needs no Gröbner basis."""
        try:
            return bool(self.ring.is_integral_domain())
        except (NotImplementedError, TypeError, AttributeError):
            return False

    def dimension_bound(self) -> int | None:
        """Bound the Krull dimension from above, if the ring is of a known kind."""
        if isinstance(self.ring, FINITE_RINGS) or is_field(self.ring):
            return 0
        return 1 if self.ring is ZZ or isinstance(self.ring, Order) else None

    def terms(self, element: RingElement) -> Terms:
        """Write an element as a polynomial in the variables."""
        return [((), element)]

    def to_ground(self, coefficient: RingElement) -> RingElement:
        return self.ground(coefficient)

    def constant(self, coefficient: RingElement) -> RingElement:
        """Map K to the ring."""
        return self.to_ground(coefficient)

    def locate(self, coordinates: list[RingElement], field: Ring) -> list[RingElement]:
        """Return the values of all variables at a point."""
        return [field(image) for image in self.images]

    def value(self, terms: Terms, values: list[RingElement], field: Ring) -> RingElement:
        summands = (field(self.to_ground(c)) * prod(values[v] ** e for v, e in powers) for powers, c in terms)
        return sum(summands, field.zero())

    def localizes(self) -> Localisation | None:
        """Describe the ring as a localisation of ZZ or of polynomials in one variable, if it may be one."""
        return None

    def term_order(self) -> TermOrder | None:
        """Return the order that makes Singular compute in the ring, or None if any global one does."""
        if all(order is None for _, order in self.orders):
            return None
        blocks = [order or TermOrder("degrevlex", count) for count, order in self.orders if count]
        return sum(blocks[1:], blocks[0])
