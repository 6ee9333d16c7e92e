"""Graded modules that know their variety."""

from __future__ import annotations

from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.operations import DirectSum, Tensor, Twisted
from sage_cech.graded.spaces import Twist
from sage_cech.graded.structure_sheaf import IdealSheaf, SheafOfSubscheme, StructureSheaf
from sage_cech.graded.subscheme import Subscheme
from sage_cech.sheaves.complex import GradedComplex, GradedModule
from sage_cech.sheaves.morphism import Arrow, GradedMorphism, morphism_between
from sage_cech.sheaves.printing import describe_place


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
        return f"Coherent sheaf {describe_place(self.data)}"

    def _latex_(self) -> str:
        return rf"\mathcal{{F}} \text{{ on }} {self.graded_ring().space.latex()}"

    def inclusion(self) -> GradedMorphism:
        r"""
        Return the injection that came with this sheaf.

        A kernel maps into the domain and an image into the codomain. An extension `0 \to G \to E \to F \to 0`
        comes with `G \to E`.

        EXAMPLES:

        The Euler sequence embeds the 1-forms of the plane::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: euler = GradedModule(S, [-1] * 3).hom([[x, y, z]], GradedModule(S, [0]))
            sage: i = euler.kernel().inclusion()
            sage: i.is_injective(), (euler * i).is_zero()
            (True, True)
        """
        return self._given_map("inclusion", "kernels, images and extensions")

    def projection(self) -> GradedMorphism:
        r"""
        Return the surjection that came with this sheaf.

        The domain maps onto an image and the codomain onto a cokernel. An extension `0 \to G \to E \to F \to 0`
        comes with `E \to F`.

        EXAMPLES:

        Six of the ten plane cubics vanish on a line::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: p = GradedModule(S, [2]).hom([[z]], GradedModule(S, [3])).cokernel().projection()
            sage: p.direct_image().cohomology(0).kernel().dimension()
            6
        """
        return self._given_map("projection", "images, cokernels and extensions")

    def _given_map(self, name: str, owners: str) -> GradedMorphism:
        arrow = self._results.get(("arrow", name))
        if not isinstance(arrow, Arrow):
            raise ValueError(f"this sheaf came with no {name}; {owners} do")
        return self._kept((name,), lambda: morphism_between(arrow.domain or self, arrow.codomain or self, arrow.roof))

    def _product(self, other: GradedComplex) -> ModuleComplex:
        for first, second in ((self.data, other.data), (other.data, self.data)):
            lines = _line_bundles(first)
            if lines and not second.is_free() and all(_lives_on(second, scheme) for scheme, _ in lines):
                return DirectSum([Twisted(second, twist, 0) for _, twist in lines])
        return super()._product(other)


def _line_bundles(data: ModuleComplex) -> list[tuple[Subscheme, Twist]]:
    """Write a module as a sum of twisted structure sheaves, or return nothing."""
    space = data.ring.space
    if isinstance(data, StructureSheaf):
        return [(data.scheme, space.zero())]
    if isinstance(data, Twisted) and not data.shift:
        return [(scheme, space.add(twist, data.twist)) for scheme, twist in _line_bundles(data.parts[0])]
    if isinstance(data, DirectSum) and all(summands := [_line_bundles(part) for part in data.parts]):
        return [line for summand in summands for line in summand]
    return []


def _lives_on(data: ModuleComplex, scheme: Subscheme) -> bool:
    """Whether the equations of a subscheme are known to kill a module."""
    if isinstance(data, SheafOfSubscheme):
        return not isinstance(data, IdealSheaf) and scheme.contains(data.scheme)
    if isinstance(data, (Twisted, DirectSum, Tensor)):
        return (any if isinstance(data, Tensor) else all)(_lives_on(part, scheme) for part in data.parts)
    return False
