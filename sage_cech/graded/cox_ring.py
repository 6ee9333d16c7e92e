"""The graded coordinate ring of the fibre, over the base."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

from sage.all import ZZ, PolynomialRing, SageObject, latex
from sage.geometry.fan import RationalPolyhedralFan
from sage.schemes.product_projective.space import ProductProjectiveSpaces_ring
from sage.schemes.projective.projective_space import ProjectiveSpace_ring
from sage.schemes.toric.variety import ToricVariety_field
from sage.structure.category_object import normalize_names

from sage_cech.arguments import counted, integer, is_sequence
from sage_cech.graded.degrees import degree_of
from sage_cech.graded.spaces import FanSpace, ProductSpace, Space, product_space
from sage_cech.rings.choice import backend_for, polynomials_over
from sage_cech.rings.scalars import FINITE_RINGS
from sage_cech.sage_types import Polynomial, Ring, RingElement, TwistLike
from sage_cech.saving import register, saved_form
from sage_cech.settings import options

AMBIENT_SPACES = (ProjectiveSpace_ring, ProductProjectiveSpaces_ring, ToricVariety_field)
RANDOM_BOUND = 50  # Of random integer coefficients: larger ones make every computation over QQ dearer.


class CoxRing(SageObject):
    r"""
    The Cox ring of a product of projective spaces, or of a toric variety, over a ring.

    Its elements are ordinary Sage polynomials with coefficients in the base ring.

    INPUT:

    - ``base`` -- an exact commutative ring; or a Sage ambient space, which gives the shape as well
    - ``shape`` -- the list of the dimensions of the projective factors; or a Sage projective space,
      product of them, complete simplicial toric variety or fan
    - ``names`` -- (optional) the names of the variables, factor by factor or ray by ray

    EXAMPLES::

        sage: from sage_cech import *
        sage: R.<t> = QQ[]
        sage: S.<x,y,u,v,w> = CoxRing(R, [1, 2]); S
        Cox ring of P^1 x P^2 over Univariate Polynomial Ring in t over Rational Field
        sage: S.degree(x*u^2 - t*y*v*w)
        (1, 2)
        sage: CoxRing(ProjectiveSpace(ZZ, 2)).gens()
        (x0, x1, x2)

    On a toric variety a degree is a divisor, with one coefficient for each ray::

        sage: T.<a,b,c> = CoxRing(ZZ, toric_varieties.WP(1, 1, 2))
        sage: T.degree(a*b) == T.degree(c)
        True
    """

    def __init__(self, base: Any, shape: Any = None, names: Any = None) -> None:
        if shape is None:
            if not isinstance(base, AMBIENT_SPACES):
                raise TypeError(
                    "give a base ring and a shape, or a projective space, a product of them or a toric variety"
                )
            base, shape = base.base_ring(), base
        self.base_backend = backend_for(base)
        self.space = _space(shape)
        count = len(self.space.weights)
        if names is None and isinstance(shape, AMBIENT_SPACES):
            names = shape.variable_names()
        self._names = _default_names(self.space) if names is None else _checked_names(count, names)
        self.backend = polynomials_over(self.base_ring(), self._names) if count else self.base_backend
        self._polynomials = self.backend.ring if count else PolynomialRing(self.base_ring(), 0, ())

    def _key(self) -> tuple[Any, ...]:
        return self.base_ring(), self.space, self._names

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_form("Cox ring", *self._key())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CoxRing) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _repr_(self) -> str:
        return f"Cox ring of {self.space} over {self.base_ring()}"

    def _latex_(self) -> str:
        return str(latex(self._polynomials))

    def __call__(self, value: Any) -> Any:
        """Convert to a polynomial."""
        return self._polynomials(self.backend.element(value))

    def __contains__(self, value: Any) -> bool:
        return value in self._polynomials

    def _first_ngens(self, count: int) -> tuple[Any, ...]:
        return self.gens()[:count]

    def base_ring(self) -> Any:
        """Return the ring that direct images are modules over."""
        return self.base_backend.ring

    def polynomial_ring(self) -> Any:
        """Return the parent of the elements."""
        return self._polynomials

    def gens(self) -> tuple[Any, ...]:
        """Return the variables of the fibre."""
        return tuple(self._polynomials.gens())

    def gen(self, i: int = 0) -> Any:
        """Return variable number ``i``."""
        return self._polynomials.gen(i)

    def ngens(self) -> int:
        """Return the number of variables of the fibre."""
        return len(self.space.weights)

    def variable_names(self) -> tuple[str, ...]:
        """Return the names of the variables of the fibre."""
        return self._names

    def inject_variables(self, scope: Any = None, verbose: bool = True) -> None:
        """Define the variables in the interactive session."""
        self._polynomials.inject_variables(scope, verbose)

    def dimension_relative(self) -> Any:
        """Return the dimension of the fibre."""
        return ZZ(self.space.dimension)

    def degree(self, f: Any) -> tuple[Any, ...]:
        """Return the degree of a nonzero form, as a twist. The variables of the base have degree zero."""
        degree = degree_of(self, f, "the polynomial")
        if degree is None:
            raise ValueError("the zero polynomial has no degree")
        return self.space.write(degree)

    def random_form(self, degree: TwistLike) -> Polynomial:
        r"""
        Return a random form that contains every monomial of a degree. It follows Sage's random seed.

        The coefficients are constants: nonzero elements of the finite ring that the base is built on,
        or else nonzero integers between -50 and 50. Over `\mathbb{F}_2`, where that would leave no
        choice, they may be zero. A degree without monomials gives zero.

        EXAMPLES:

        The quintic has 126 coefficients, and an anticanonical curve on a toric surface of degree 6 has 7::

            sage: from sage_cech import *
            sage: CoxRing(QQ, [4]).random_form(5).number_of_terms()
            126
            sage: X = toric_varieties.dP6()
            sage: CoxRing(GF(101), X).random_form(-X.K()).number_of_terms()
            7
        """
        twist = self.space.read(degree, "the degree")
        count = self.space.count_monomials(twist, options.rank_limit)
        if count > options.rank_limit:
            raise ValueError(
                f"a form of this degree has at least {count} terms, "
                f"more than sage_cech.options.rank_limit = {options.rank_limit}"
            )
        base = self.base_ring()
        constants = _ring_of_constants(base)
        return self._polynomials({a: base(_random_constant(constants)) for a in self.space.monomials(twist)})


def _ring_of_constants(ring: Ring) -> Ring:
    """Return the finite ring that a ring is built on, or else the integers."""
    while not isinstance(ring, FINITE_RINGS):
        if ring.base_ring() in (ring, None):
            return ZZ
        ring = ring.base_ring()
    return ring


def _random_constant(ring: Ring) -> RingElement:
    while True:
        constant = ZZ.random_element(-RANDOM_BOUND, RANDOM_BOUND + 1) if ring is ZZ else ring.random_element()
        if constant or ring.order() <= 2:
            return constant


def _space(shape: Any) -> Space:
    if isinstance(shape, Space):
        return shape
    if isinstance(shape, ProjectiveSpace_ring):
        shape = [shape.dimension_relative()]
    elif isinstance(shape, ProductProjectiveSpaces_ring):
        shape = [factor.dimension_relative() for factor in shape.components()]
    elif isinstance(shape, (ToricVariety_field, RationalPolyhedralFan)):
        return FanSpace(shape.fan() if isinstance(shape, ToricVariety_field) else shape)
    elif not is_sequence(shape):
        raise TypeError(f"the shape must be a list of dimensions, an ambient space or a fan, not {shape!r}")
    return product_space(tuple([integer(r, "the dimension of a factor", least=0) for r in shape]))


def _checked_names(count: int, names: object) -> tuple[str, ...]:
    try:
        return tuple(normalize_names(count, names))
    except IndexError:
        raise ValueError(f"expected {counted(count, 'variable name')}, got {names!r}") from None


@lru_cache(maxsize=1024)
def _default_names(space: Space) -> tuple[str, ...]:
    if not isinstance(space, ProductSpace):
        return tuple(f"z{i}" for i in range(len(space.weights)))
    letters = "xyzuvw" if len(space.dimensions) <= 6 else [f"x{k}_" for k in range(len(space.dimensions))]
    return tuple(f"{letter}{i}" for letter, r in zip(letters, space.dimensions) for i in range(r + 1))


def check_cox_ring(ring: Any) -> CoxRing:
    if not isinstance(ring, CoxRing):
        raise TypeError(f"expected a CoxRing, not {ring!r}")
    return ring


register("Cox ring", CoxRing)
