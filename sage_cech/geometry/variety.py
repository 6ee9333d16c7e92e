"""Varieties, which keep what has been proved and computed about them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from sage.all import ZZ

from sage_cech.arguments import integer
from sage_cech.geometry.presentations import DifferentialForms, NormalSheaf, TangentSheaf
from sage_cech.graded.cox_ring import CoxRing
from sage_cech.graded.module_complex import GivenComplex, ModuleComplex
from sage_cech.graded.structure_sheaf import IdealSheaf, StructureSheaf
from sage_cech.graded.subscheme import Subscheme
from sage_cech.sage_types import Integer, Polynomial
from sage_cech.saving import Saved
from sage_cech.sheaves.complex import wrapped
from sage_cech.sheaves.sheaf import Sheaf


class Variety(Saved, kind="variety", fields="scheme _sheaves"):
    """A closed subscheme of a product of projective spaces or a toric variety, or a family of them."""

    def __init__(self, X: Any, equations: Any = ()) -> None:
        scheme = (
            Subscheme(X, equations)
            if not isinstance(X, Variety)
            else Subscheme(X.graded_ring(), [*X.equations(), *Subscheme(X.graded_ring(), equations).equations])
        )
        self._hold(scheme)

    def _hold(self, scheme: Subscheme) -> None:
        self.scheme, scheme.variety = scheme, self
        self._sheaves: dict[str, Sheaf] = {}

    def _sheaf(self, name: str, make: Callable[[], ModuleComplex]) -> Sheaf:
        if name not in self._sheaves:
            self._sheaves[name] = wrapped(Sheaf, make(), self.scheme)
        return self._sheaves[name]

    def graded_ring(self) -> CoxRing:
        """Return the Cox ring of the ambient space."""
        return self.scheme.ring

    def equations(self) -> list[Polynomial]:
        """Return the nonzero equations."""
        return list(self.scheme.equations)

    def dimension(self) -> Integer:
        """Return the dimension of the generic fibre."""
        return ZZ(self.scheme.dimension())

    def structure_sheaf(self) -> Sheaf:
        """Return the structure sheaf."""
        if self.scheme.equations:
            return self._sheaf("functions", lambda: StructureSheaf(self.scheme))
        ring = self.graded_ring()
        free = [ring.space.zero()], ring.backend.arithmetic.zero(1, 0)
        return self._sheaf("functions", lambda: GivenComplex(ring, {0: free}, {}))

    def differentials(self, p: int = 1) -> Sheaf:
        """Return the sheaf of p-forms."""
        p = integer(p, "the degree p of the forms", least=0)
        return self._sheaf(f"{p}-forms", lambda: DifferentialForms(self.scheme, p)) if p else self.structure_sheaf()

    def ideal_sheaf(self) -> Sheaf:
        """Return the ideal, a sheaf on the ambient space."""
        if "ideal" not in self._sheaves:
            self._sheaves["ideal"] = wrapped(Sheaf, IdealSheaf(self.scheme))
        return self._sheaves["ideal"]

    def tangent_sheaf(self) -> Sheaf:
        """Return the tangent sheaf."""
        return self._sheaf("tangents", lambda: TangentSheaf(self.scheme))

    def normal_sheaf(self) -> Sheaf:
        """Return the normal sheaf in the ambient space."""
        return self._sheaf("normals", lambda: NormalSheaf(self.scheme))


def variety_of(scheme: Subscheme) -> Variety:
    """Return the one variety that stands for a subscheme."""
    if isinstance(scheme.variety, Variety):
        return scheme.variety
    variety = Variety.__new__(Variety)
    variety._hold(scheme)
    return variety


def as_variety(X: Any, equations: Any = ()) -> Variety:
    """Read the first arguments of a sheaf function. A variety that is not cut further stays itself."""
    if isinstance(X, Variety) and isinstance(equations, (list, tuple)) and not equations:
        return X
    return Variety(X, equations)
