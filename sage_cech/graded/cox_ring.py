"""The graded coordinate ring of the fibre, over the base."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, PolynomialRing, SageObject, latex
from sage.geometry.fan import RationalPolyhedralFan
from sage.schemes.product_projective.space import ProductProjectiveSpaces_ring
from sage.schemes.projective.projective_space import ProjectiveSpace_ring
from sage.schemes.toric.variety import ToricVariety_field
from sage.structure.category_object import normalize_names

from sage_cech.arguments import counted, integer, is_sequence
from sage_cech.graded.degrees import degree_of
from sage_cech.graded.spaces import FanSpace, ProductSpace, Space
from sage_cech.rings.choice import backend_for, polynomials_over
from sage_cech.saving import register, saved_form

AMBIENT_SPACES = (ProjectiveSpace_ring, ProductProjectiveSpaces_ring, ToricVariety_field)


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
        if names is None:
            names = shape.variable_names() if isinstance(shape, AMBIENT_SPACES) else _default_names(self.space)
        try:
            self._names = tuple(normalize_names(count, names))
        except IndexError:
            raise ValueError(f"expected {counted(count, 'variable name')}, got {names!r}") from None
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
    return ProductSpace([integer(r, "the dimension of a factor", least=0) for r in shape])


def _default_names(space: Space) -> list[str]:
    if not isinstance(space, ProductSpace):
        return [f"z{i}" for i in range(len(space.weights))]
    letters = "xyzuvw" if len(space.dimensions) <= 6 else [f"x{k}_" for k in range(len(space.dimensions))]
    return [f"{letter}{i}" for letter, r in zip(letters, space.dimensions) for i in range(r + 1)]


def check_cox_ring(ring: Any) -> CoxRing:
    if not isinstance(ring, CoxRing):
        raise TypeError(f"expected a CoxRing, not {ring!r}")
    return ring


register("Cox ring", CoxRing)
