"""Graded modules that know their variety."""

from __future__ import annotations

from sage_cech.sheaves.module import GradedModule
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

    takes_copies = True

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

        The domain maps onto an image, the codomain onto a cokernel, and a sheaf onto its restriction.
        An extension `0 \to G \to E \to F \to 0` comes with `E \to F`.

        EXAMPLES:

        Six of the ten plane cubics vanish on a line::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: p = GradedModule(S, [2]).hom([[z]], GradedModule(S, [3])).cokernel().projection()
            sage: p.direct_image().cohomology(0).kernel().dimension()
            6
        """
        return self._given_map("projection", "images, cokernels, restrictions and extensions")

    def _given_map(self, name: str, owners: str) -> GradedMorphism:
        arrow = self._results.get(("arrow", name))
        if not isinstance(arrow, Arrow):
            raise ValueError(f"this sheaf came with no {name}; {owners} do")
        return self._kept((name,), lambda: morphism_between(arrow.domain or self, arrow.codomain or self, arrow.roof))
