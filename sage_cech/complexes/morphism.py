"""Morphisms of complexes of free modules."""

from __future__ import annotations

from typing import Any

from sage_cech.arguments import integer
from sage_cech.complexes.free_complex import FreeComplex
from sage_cech.complexes.homology_module import classes_of, representatives
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.morphism import morphism_of
from sage_cech.saving import Saved


class FreeComplexMorphism(Saved, kind="free morphism", fields="_domain _codomain _matrices _degree"):
    r"""
    A chain map of free complexes; or, with degree `-1`, a homotopy.

    EXAMPLES:

    Multiplication by `x` on the linear forms of the line::

        sage: from sage_cech import *
        sage: S.<x,y> = CoxRing(QQ, [1])
        sage: f = GradedModule(S, [1]).hom([[x]], GradedModule(S, [2])).direct_image()
        sage: f.matrix(0)
        [1 0]
        [0 1]
        [0 0]
        sage: f.cohomology(0).cokernel().rank()
        1
    """

    def __init__(
        self, domain: FreeComplex, codomain: FreeComplex, matrices: dict[int, SparseMatrix], degree: int = 0
    ) -> None:
        self._domain, self._codomain, self._matrices, self._degree = domain, codomain, matrices, degree

    def _repr_(self) -> str:
        kind = "Homotopy" if self._degree else "Morphism"
        return f"{kind} of complexes of free modules over {self._domain.base_ring()}"

    def _compute(self, n: int) -> SparseMatrix:
        return self._domain.data.backend.arithmetic.zero(self._codomain.rank(n + self._degree), self._domain.rank(n))

    def _matrix(self, n: int) -> SparseMatrix:
        if n not in self._matrices:
            self._matrices[n] = self._compute(n)
        return self._matrices[n]

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, FreeComplexMorphism):
            return NotImplemented
        if other._codomain != self._domain:
            raise ValueError("the morphisms cannot be composed: the complexes between them differ")
        return Composite(self, other)

    def domain(self) -> FreeComplex:
        """Return the source."""
        return self._domain

    def codomain(self) -> FreeComplex:
        """Return the target."""
        return self._codomain

    def matrix(self, n: int) -> Any:
        """Return the matrix on the term of degree ``n``."""
        return self._domain.data.backend.to_sage(self._matrix(integer(n, "the degree")))

    def cohomology(self, n: int) -> Any:
        """Return the induced morphism of the cohomology modules in degree ``n``."""
        if self._degree:
            raise ValueError("a homotopy induces no map on cohomology")
        source, target = self._domain.cohomology(n), self._codomain.cohomology(n)
        if not source.ngens() or not target.ngens():
            return source._Hom_(target).zero()
        return morphism_of(source, target, classes_of(target, self._matrix(int(n)) * representatives(source)))


class Composite(FreeComplexMorphism, kind="composite free morphism", fields="_left _right"):
    def __init__(self, left: FreeComplexMorphism, right: FreeComplexMorphism) -> None:
        super().__init__(right._domain, left._codomain, {}, left._degree + right._degree)
        self._left, self._right = left, right

    def _compute(self, n: int) -> SparseMatrix:
        return self._left._matrix(n + self._right._degree) * self._right._matrix(n)
