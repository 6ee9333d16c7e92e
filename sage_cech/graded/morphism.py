"""Morphisms of graded complexes, and their lifts to free models."""

from __future__ import annotations

from typing import Any

from sage_cech.arguments import integer
from sage_cech.graded.complex import GradedComplex, GradedModule, by_degree
from sage_cech.graded.engine import operations, provides
from sage_cech.graded.operations import Cone
from sage_cech.graded.recipes import Recipe, UserFunction, check_relations, read_map
from sage_cech.graded.resolution import Opaque, free_model, has_model
from sage_cech.kernel.core import SparseMatrix
from sage_cech.saving import Saved


class ChainMap(Saved, fields="source target matrices"):
    """The matrices of a morphism between two recipes. They are made from the top down, each from the one above."""

    def __init__(self, source: Recipe, target: Recipe) -> None:
        self.source, self.target = source, target
        self.matrices: dict[int, SparseMatrix] = {}

    def matrix(self, p: int) -> SparseMatrix:
        if not self.source.rank(p):
            return self.source.backend.arithmetic.zero(self.target.rank(p), 0)
        if p not in self.matrices:
            start = p
            while start + 1 not in self.matrices and self.source.rank(start + 1):
                start += 1
            for k in range(start, p - 1, -1):
                self.matrices[k] = self.make(k)
        return self.matrices[p]

    def make(self, p: int) -> SparseMatrix:
        raise NotImplementedError


class GivenMap(ChainMap, kind="given map", fields="function check"):
    """A user's matrices, as a dict or a function."""

    def __init__(self, source: Recipe, target: Recipe, maps: Any, check: bool) -> None:
        super().__init__(source, target)
        self.check = check
        self.function = UserFunction(maps) if callable(maps) else None
        if self.function is None:
            self.matrices = {p: self._read(p, value) for p, value in by_degree(maps, "maps")}
            for p in sorted({k - step for k in self.matrices for step in (0, 1)}, reverse=True):
                self._check(p, self.matrix(p))
        elif (bottom := source.bottom()) is not None:
            for p in range(source.top, bottom - 1, -1):
                self.matrix(p)

    def _read(self, p: int, value: Any) -> SparseMatrix:
        return read_map(
            self.source.ring, value, self.source.twists(p), self.target.twists(p), f"map {p} of the morphism"
        )

    def _check(self, p: int, matrix: SparseMatrix) -> None:
        if not self.check:
            return
        source, target = self.source, self.target
        check_relations(source, target.relations(p), matrix, source.relations(p), f"map {p} of the morphism")
        difference = target.matrix(p) * matrix - self.matrix(p + 1) * source.matrix(p)
        if broken := source.backend.needed(target.relations(p + 1), difference):
            raise ValueError(
                f"not a morphism: the square from degree {p} to {p + 1} does not commute on generator {broken[0]}"
            )

    def make(self, p: int) -> SparseMatrix:
        if self.function is None:
            return self._read(p, None)
        matrix = self._read(p, self.function(p))
        self._check(p, matrix)
        return matrix


class ComposedMap(ChainMap, kind="composed map", fields="left right"):
    def __init__(self, left: ChainMap, right: ChainMap) -> None:
        super().__init__(right.source, left.target)
        self.left, self.right = left, right

    def make(self, p: int) -> SparseMatrix:
        return self.left.matrix(p) * self.right.matrix(p)


class LiftedMap(ChainMap, kind="lifted map", fields="original homotopies"):
    """
    A map g of free models with  e g - f e = d h + h d,  for the augmentations e and some homotopy h.

    A minimised model need not map onto its complex, so the square cannot commute on the nose.
    """

    def __init__(self, original: ChainMap) -> None:
        super().__init__(free_model(original.source), free_model(original.target))
        self.original = original
        self.homotopies: dict[int, SparseMatrix] = {}

    def make(self, p: int) -> SparseMatrix:
        source, target, below = self.source, self.target, self.original.target
        backend, wanted = source.backend, self.original.matrix(p)
        if source is not self.original.source:
            wanted *= source.augmentation(p)
        if target is below:
            return wanted
        if p + 1 in self.homotopies:
            wanted += self.homotopies[p + 1] * source.matrix(p)
        assemble, relations = backend.arithmetic.assemble, below.relations(p)
        upper, left = target.rank(p + 1), target.rank(p)
        height, width = upper + below.rank(p), left + below.rank(p - 1)
        system = assemble(
            height,
            width,
            [(target.matrix(p), 0, 0), (target.augmentation(p), upper, 0), (below.matrix(p - 1), upper, left, -1)],
        )
        right = assemble(height, wanted.ncols, [(self.matrix(p + 1) * source.matrix(p), 0, 0), (wanted, upper, 0)])
        solution = backend.divide(system, right, assemble(height, relations.ncols, [(relations, upper, 0)]))
        source.ring._source_twists(solution, target.twists(p) + below.twists(p - 1), "a lifted map", source.twists(p))
        self.homotopies[p] = solution.select(range(left, width))
        return solution.select(range(left))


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

    def __init__(self, domain: GradedComplex, codomain: GradedComplex, map: ChainMap) -> None:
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
            self._results["induced"] = operations["induced"](self._domain, self._codomain, LiftedMap(self._map))
        return self._results["induced"]

    def domain(self) -> GradedComplex:
        """Return the source."""
        return self._domain

    def codomain(self) -> GradedComplex:
        """Return the target."""
        return self._codomain

    def matrix(self, n: int = 0) -> Any:
        """Return the matrix on the generators of term ``n``."""
        return self._map.source.backend.to_sage(self._map.matrix(integer(n, "the degree")))

    def cone(self) -> Any:
        """Return the mapping cone: its term `p` is term `p + 1` of the source beside term `p` of the target."""
        if "cone" not in self._results:
            self._results["cone"] = GradedComplex._wrap(Cone(self._map))
        return self._results["cone"]

    def direct_image(self) -> Any:
        """Return the induced morphism of the direct images; its ``cohomology(n)`` is the map on `R^n`."""
        return self._induced()

    def on_page(self, r: Any, p: int, q: int) -> Any:
        """Return the induced morphism of the entries `E_r^{p,q}`."""
        return self._induced()._on_page(r, p, q)


def _resolvable(complex: GradedComplex) -> GradedComplex:
    """Return an equal complex whose free model maps to it."""
    if not has_model(complex._recipe):
        return complex
    if "resolvable" not in complex._results:
        kind = GradedModule if isinstance(complex, GradedModule) else GradedComplex
        complex._results["resolvable"] = kind._wrap(Opaque(complex._recipe))
    twin: GradedComplex = complex._results["resolvable"]
    return twin


@provides("hom")
def make_morphism(domain: GradedComplex, maps: Any, codomain: GradedComplex, check: bool) -> GradedMorphism:
    single = hasattr(maps, "nrows") or isinstance(maps, (list, tuple))
    if single or (isinstance(maps, dict) and any(isinstance(key, tuple) for key in maps)):
        if not isinstance(domain, GradedModule) and not isinstance(codomain, GradedModule):
            raise TypeError("a morphism of complexes needs a dict of matrices, indexed by the degree")
        maps = {0: maps}
    domain, codomain = _resolvable(domain), _resolvable(codomain)
    return GradedMorphism(domain, codomain, GivenMap(domain._recipe, codomain._recipe, maps, check))
