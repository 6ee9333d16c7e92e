"""The description of a ring as K[v_0, ..., v_(n-1)] / I, where K is a ring of coefficients that Singular has."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import TermOrder, prod

from sage_cech.rings.scalars import Terms


class AffineAlgebra:
    """
    A ring of constants. Subclasses add variables, which are numbered before those already there.

    - ``ground``: the constants as the user knows them; dimensions are over this ring
    - ``coefficients``: K; ``images``: what the variables stand for; ``relations``: generators of I
    - ``degree``: that of the ground field over K, if its generator has to be the last variable
    - ``orders``: pairs (number of variables, their term order if it is not global)
    - ``names``: the user's variables, innermost first; a point has one coordinate for each
    """

    def __init__(self, ring: Any) -> None:
        self.ring = self.ground = self.coefficients = ring
        self.degree = 1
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
