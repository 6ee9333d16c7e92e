r"""
The usual sheaves of a variety, or of a family of varieties.

In each function ``X`` is a :class:`CoxRing`, or a Sage projective space, product of projective spaces
or toric variety, or a subscheme of one of these; ``equations`` cut it further. The result is a graded
module on the ambient space. For a complete intersection it is pushed down through a Koszul or
conormal complex, and otherwise through a resolution.
"""

from __future__ import annotations

from typing import Any

from sage_cech.arguments import integer
from sage_cech.geometry.presentations import Forms, Functions, Ideal, Normals, Presented, Tangents
from sage_cech.geometry.subscheme import Subscheme
from sage_cech.graded.complex import GradedComplex, GradedModule
from sage_cech.graded.operations import DirectSum, Tensor, Twisted
from sage_cech.graded.recipes import Recipe, Written
from sage_cech.graded.spaces import Twist


class Sheaf(GradedModule, kind="sheaf"):
    r"""
    A graded module that remembers the subscheme it lives on.

    EXAMPLES:

    Line bundles on a plane cubic multiply as they should::

        sage: from sage_cech import *
        sage: P.<x,y,z> = ProjectiveSpace(QQ, 2)
        sage: L = line_bundle(P.subscheme(x^3 + y^3 + z^3), 1); L
        Coherent sheaf on P^2 over Rational Field
        sage: L.tensor(L).direct_image().ranks()
        {0: 6}
    """

    def _repr_(self) -> str:
        return f"Coherent sheaf {self._where()}"

    def _latex_(self) -> str:
        return rf"\mathcal{{F}} \text{{ on }} {self.graded_ring()._space.latex()}"

    def _like(self, recipe: Recipe, other: GradedComplex | None = None) -> Any:
        return Sheaf._wrap(recipe) if other is None or isinstance(other, GradedModule) else super()._like(recipe, other)

    def tensor(self, other: GradedComplex) -> Any:
        """Return the tensor product of sheaves. It is not derived."""
        other = self._same_ring(other)
        for first, second in ((self._recipe, other._recipe), (other._recipe, self._recipe)):
            lines = _line_bundles(first)
            if lines and not second.is_free() and all(_lives_on(second, scheme) for scheme, _ in lines):
                return self._like(DirectSum([Twisted(second, twist, 0) for _, twist in lines]), other)
        return super().tensor(other)


def _line_bundles(recipe: Recipe) -> list[tuple[Subscheme, Twist]]:
    """Write a module as a sum of twisted structure sheaves, or return nothing."""
    space = recipe.ring._space
    if isinstance(recipe, Functions):
        return [(recipe.scheme, space.zero())]
    if isinstance(recipe, Twisted) and not recipe.shift:
        return [(scheme, space.add(twist, recipe.twist)) for scheme, twist in _line_bundles(recipe.parts[0])]
    if isinstance(recipe, DirectSum) and all(summands := [_line_bundles(part) for part in recipe.parts]):
        return [line for summand in summands for line in summand]
    return []


def _lives_on(recipe: Recipe, scheme: Subscheme) -> bool:
    """Whether the equations of a subscheme are known to kill a module."""
    if isinstance(recipe, Presented):
        return not isinstance(recipe, Ideal) and scheme.contains(recipe.scheme)
    if isinstance(recipe, (Twisted, DirectSum, Tensor)):
        return (any if isinstance(recipe, Tensor) else all)(_lives_on(part, scheme) for part in recipe.parts)
    return False


def forms_on(scheme: Subscheme, p: int) -> Any:
    if p:
        return Sheaf._wrap(Forms(scheme, p))
    ring = scheme.ring
    free = Written(ring, {0: ([ring._space.zero()], ring._backend.arithmetic.zero(1, 0))}, {})
    return Sheaf._wrap(Functions(scheme) if scheme.equations else free)


def structure_sheaf(X: Any, equations: Any = ()) -> Any:
    r"""
    Return the structure sheaf.

    EXAMPLES:

    A plane quartic has genus 3::

        sage: from sage_cech import *
        sage: P.<x,y,z> = ProjectiveSpace(QQ, 2)
        sage: structure_sheaf(P, [x^4 + y^4 + z^4]).sheaf_cohomology(1).rank()
        3
    """
    return forms_on(Subscheme(X, equations), 0)


def line_bundle(X: Any, d: Any, equations: Any = ()) -> Any:
    r"""
    Return `O_X(d)`. On a singular toric variety this is the reflexive sheaf of a Weil divisor.

    EXAMPLES::

        sage: from sage_cech import *
        sage: line_bundle(ProductProjectiveSpaces([1, 2], QQ), (-2, 2)).direct_image().ranks()
        {1: 6}
        sage: X = toric_varieties.dP6()
        sage: line_bundle(X, -X.K()).sheaf_cohomology(0).rank()
        7
    """
    return structure_sheaf(X, equations).twist(d)


def ideal_sheaf(X: Any, equations: Any = ()) -> Any:
    r"""
    Return the ideal of all the equations, those of ``X`` included, in the ambient space.

    EXAMPLES:

    The twisted cubic lies on three quadrics::

        sage: from sage_cech import *
        sage: P.<x,y,z,w> = ProjectiveSpace(QQ, 3)
        sage: C = P.subscheme([x*z - y^2, y*w - z^2, x*w - y*z])
        sage: ideal_sheaf(C).twist(2).sheaf_cohomology(0).rank()
        3
    """
    return Sheaf._wrap(Ideal(Subscheme(X, equations)))


def differentials(X: Any, equations: Any = (), p: int = 1) -> Any:
    r"""
    Return `\Omega^p`, the `p`-th exterior power of the Kähler differentials relative to the base.

    On a singular toric variety these are the Zariski differentials, the forms of the orbifold.

    EXAMPLES:

    In a pencil of cubics, the triangle at `t = 0` has more 1-forms than a smooth curve::

        sage: from sage_cech import *
        sage: R.<t> = QQ[]
        sage: S.<x,y,z> = CoxRing(R, [2])
        sage: D = differentials(S, [(1 - t)*x*y*z + t*(x^3 + y^3 + z^3)]).direct_image()
        sage: D.fibre_dimensions((0,)), D.fibre_dimensions((1,))
        ({0: 3, 1: 3}, {0: 1, 1: 1})
    """
    return forms_on(Subscheme(X, equations), integer(p, "the degree p of the forms", least=0))


def tangent_sheaf(X: Any, equations: Any = ()) -> Any:
    r"""
    Return the dual of `\Omega^1`.

    EXAMPLES:

    A quartic surface has 20 moduli::

        sage: from sage_cech import *
        sage: P.<x,y,z,w> = ProjectiveSpace(QQ, 3)
        sage: tangent_sheaf(P, [x^4 + y^4 + z^4 + w^4]).direct_image().ranks()
        {1: 20}
    """
    return Sheaf._wrap(Tangents(Subscheme(X, equations)))


def normal_sheaf(X: Any, equations: Any = ()) -> Any:
    r"""
    Return `\mathrm{Hom}(I/I^2, O_X)`, the normal sheaf in the ambient space.

    EXAMPLES:

    Twisted cubics form a family of dimension 12::

        sage: from sage_cech import *
        sage: P.<x,y,z,w> = ProjectiveSpace(QQ, 3)
        sage: normal_sheaf(P, [x*z - y^2, y*w - z^2, x*w - y*z]).direct_image().ranks()
        {0: 12}
    """
    return Sheaf._wrap(Normals(Subscheme(X, equations)))
