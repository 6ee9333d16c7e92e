"""Morphisms of graded complexes."""

from __future__ import annotations

from typing import Any

from sage_cech.arguments import integer
from sage_cech.graded.chain_maps import ChainMap, ComposedMap, LiftedMap
from sage_cech.graded.location import enclosing
from sage_cech.graded.operations import Cone
from sage_cech.graded.resolution import DirectlyResolved, has_model
from sage_cech.pushforward.induced import InducedMorphism, on_entries
from sage_cech.saving import Saved
from sage_cech.sheaves import complex as complexes
from sage_cech.sheaves.given import GivenMap


class GradedMorphism(Saved, kind="graded morphism", fields="_domain _codomain _map _results"):
    r"""
    A morphism of graded modules or complexes; see :meth:`GradedComplex.hom`.

    EXAMPLES:

    The cone of a cubic form is the curve, of genus 1::

        sage: from sage_cech import *
        sage: S.<x,y,z> = CoxRing(QQ, [2])
        sage: f = GradedModule(S, [-3]).hom([[x^3 + y^3 + z^3]], GradedModule(S, [0]))
        sage: f.cone().direct_image().ranks()
        {0: 1, 1: 1}
        sage: f.on_page(1, 0, 2).is_zero()
        True
    """

    def __init__(self, domain: complexes.GradedComplex, codomain: complexes.GradedComplex, map: ChainMap) -> None:
        self._domain, self._codomain, self._map = domain, codomain, map
        self._results: dict[str, Any] = {}

    def _repr_(self) -> str:
        return f"Morphism of graded complexes\n  From: {self._domain}\n  To:   {self._codomain}"

    def _latex_(self) -> str:
        return rf"\left[{self._domain._latex_()}\right] \longrightarrow \left[{self._codomain._latex_()}\right]"

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, GradedMorphism):
            return NotImplemented
        if other._codomain != self._domain:
            raise ValueError("the morphisms cannot be composed: the complexes between them differ")
        return GradedMorphism(other._domain, self._codomain, ComposedMap(self._map, other._map))

    def _induced(self) -> Any:
        if "induced" not in self._results:
            self._results["induced"] = InducedMorphism(
                self._domain.direct_image(), self._codomain.direct_image(), LiftedMap(self._map)
            )
        return self._results["induced"]

    def domain(self) -> complexes.GradedComplex:
        """Return the source."""
        return self._domain

    def codomain(self) -> complexes.GradedComplex:
        """Return the target."""
        return self._codomain

    def matrix(self, n: int = 0) -> Any:
        """Return the matrix on the generators of term ``n``."""
        return self._map.source.backend.to_sage(self._map.matrix(integer(n, "the degree")))

    def cone(self) -> Any:
        """Return the mapping cone: its term `p` is term `p + 1` of the source beside term `p` of the target."""
        if "cone" not in self._results:
            self._results["cone"] = complexes.wrapped(
                complexes.GradedComplex, Cone(self._map), enclosing(self._domain.scheme, self._codomain.scheme)
            )
        return self._results["cone"]

    def direct_image(self) -> Any:
        """Return the induced morphism of the direct images; its ``cohomology(n)`` is the map on `R^n`."""
        return self._induced()

    def on_page(self, r: Any, p: int, q: int) -> Any:
        """Return the induced morphism of the entries `E_r^{p,q}`."""
        source, target = (end.spectral_sequence().page(r).entry(p, q) for end in (self._domain, self._codomain))
        return on_entries(self._induced(), source, target, int(p), int(q))


def _resolvable(complex: complexes.GradedComplex) -> complexes.GradedComplex:
    """Return an equal complex whose free model maps to it."""
    if not has_model(complex.data):
        return complex
    if "resolvable" not in complex._results:
        kind = complexes.GradedModule if isinstance(complex, complexes.GradedModule) else complexes.GradedComplex
        complex._results["resolvable"] = complexes.wrapped(kind, DirectlyResolved(complex.data), complex.scheme)
    twin: complexes.GradedComplex = complex._results["resolvable"]
    return twin


def make_morphism(
    domain: complexes.GradedComplex, maps: Any, codomain: complexes.GradedComplex, check: bool
) -> GradedMorphism:
    single = hasattr(maps, "nrows") or isinstance(maps, (list, tuple))
    if single or (isinstance(maps, dict) and any(isinstance(key, tuple) for key in maps)):
        if not isinstance(domain, complexes.GradedModule) and not isinstance(codomain, complexes.GradedModule):
            raise TypeError("a morphism of complexes needs a dict of matrices, indexed by the degree")
        maps = {0: maps}
    domain, codomain = _resolvable(domain), _resolvable(codomain)
    return GradedMorphism(domain, codomain, GivenMap(domain.data, codomain.data, maps, check))
