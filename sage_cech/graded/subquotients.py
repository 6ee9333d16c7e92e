"""The cohomology modules of a graded complex, and the test whether the sheaf of a module is zero."""

from __future__ import annotations

from typing import NamedTuple

from sage.all import GF, QQ

from sage_cech.graded.cox_ring import CoxRing
from sage_cech.graded.degrees import source_twists
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.spaces import Twist
from sage_cech.graded.subscheme import TEST_PRIME, Subscheme
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.presentation import present
from sage_cech.rings.groebner import GroebnerBackend


class Presented(NamedTuple):
    """A subquotient of a free module: few generators, as vectors in it, with their twists and relations."""

    generators: SparseMatrix
    twists: list[Twist]
    relations: SparseMatrix


def subquotient(ring: CoxRing, twists: list[Twist], cycles: SparseMatrix | None, boundaries: SparseMatrix) -> Presented:
    """Present the span of ``cycles`` (None for everything) modulo that of ``boundaries``."""
    generators, relations = present(ring.backend, cycles, boundaries.trimmed())
    return Presented(generators, source_twists(ring, generators, twists, "the generators"), relations)


def boundaries_of(data: ModuleComplex, n: int) -> SparseMatrix:
    """Return the vectors of term n that are zero in the cohomology."""
    return data.matrix(n - 1).beside(data.relations(n))


def cohomology_module(data: ModuleComplex, n: int) -> Presented:
    """Present the cohomology of a complex in one degree."""
    outgoing = data.matrix(n)
    cycles = data.backend.kernel(outgoing, data.relations(n + 1)) if outgoing else None
    return subquotient(data.ring, data.twists(n), cycles, boundaries_of(data, n))


def is_exact(data: ModuleComplex, degrees: range) -> bool:
    """Decide whether the cohomology sheaves vanish in some degrees. The highest is the cheapest, and comes first."""
    for n in reversed(degrees):
        relations = cohomology_module(data, n).relations if data.matrix(n) else boundaries_of(data, n)
        if not is_zero_sheaf(data.ring, relations):
            return False
    return True


def is_zero_sheaf(ring: CoxRing, relations: SparseMatrix) -> bool:
    """Decide whether a power of the irrelevant ideal kills the cokernel of a homogeneous matrix."""
    if not relations.nrows:
        return True
    if ring.base_backend.is_domain and min(relations.ncols, len(relations.nonzero_rows())) < relations.nrows:
        return False
    if ring.base_ring() is QQ:
        # The support is proper, so it is empty if it is so modulo a prime.
        modular = CoxRing(GF(TEST_PRIME), ring.space)
        reduced = relations.reduce(modular.backend.arithmetic)
        if reduced is not None and is_zero_sheaf(modular, reduced):
            return True
    backend, charts = ring.backend, ring.space.charts()
    if ring.base_backend.is_field and isinstance(backend, GroebnerBackend):
        # The module of leading terms has a support that the torus keeps, so the fixed points decide.
        for exponents in backend.leading_monomials(relations):
            supports = {frozenset(v for v, e in enumerate(exponent) if e) for exponent in exponents}
            if not all(any(support.issubset(ones) for support in supports) for ones, _ in charts):
                return False
        return True
    whole = Subscheme(ring, [])
    return all(backend.is_surjective(whole.on_chart(relations, ones, zeros)) for ones, zeros in charts)
