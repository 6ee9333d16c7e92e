"""
Proofs that a graded complex over a polynomial ring is exact, without syzygies of its middle maps.

Suppose the complex is exact strictly between degrees n and m. Then it begins a resolution of the
cokernel C in degree m, so the cycles in degree n are generated in the degrees of Tor_(m-n+1)(C, K)
and of the term itself. One resolution of C gives those degrees for all n, and exactness in them is a
matter of ranks over K. Everything is done modulo a prime: ranks can only drop there, so a graded
complex over QQ whose reduction is exact is exact. When no proof is found the caller computes syzygies.
"""

from __future__ import annotations

from functools import cache
from typing import Any

from ppl import C_Polyhedron, Linear_Expression, Variable
from sage.all import GF, QQ, PolynomialRing

from sage_cech.complexes.cochain_complex import CochainComplex, ExplicitComplex
from sage_cech.complexes.reduction import Reduction
from sage_cech.kernel.core import MODULAR, SparseMatrix
from sage_cech.rings.choice import backend_for
from sage_cech.rings.groebner import GroebnerBackend
from sage_cech.rings.scalars import dense_exponents

PRIME = 32003
SMALL_MAP = 1500  # While all maps from the top on have fewer terms, syzygies are quick.
LARGE_STRAND = 5_000_000  # Terms of a graded piece of one map.

Exponent = tuple[int, ...]
Terms = list[tuple[int, int, Exponent, Any]]


def find_grading(maps: list[Terms], variables: int) -> tuple[list[int], dict[tuple[int, int], int]] | None:
    """
    Find positive weights for the variables, and a degree for each generator (k, i), that make maps homogeneous.

    Map k goes from term k + 1 to term k. Generators that no entry touches are left out.
    """
    edges: dict[tuple[int, int], list[tuple[tuple[int, int], Exponent, int]]] = {}
    for k, terms in enumerate(maps):
        for i, j, exponent, _ in terms:
            edges.setdefault((k, i), []).append(((k + 1, j), exponent, 1))
            edges.setdefault((k + 1, j), []).append(((k, i), exponent, -1))
    # Give each generator an exponent vector along a spanning forest; each other edge is a condition on the weights.
    position: dict[tuple[int, int], Exponent] = {}
    conditions = set()
    for root in edges:
        stack = [] if root in position else [root]
        position.setdefault(root, (0,) * variables)
        while stack:
            here = stack.pop()
            for there, exponent, sign in edges[here]:
                if there not in position:
                    position[there] = tuple([a + sign * e for a, e in zip(position[here], exponent)])
                    stack.append(there)
                elif sign > 0:
                    conditions.add(tuple([a + e - b for a, e, b in zip(position[here], exponent, position[there])]))
    weights = [1] * variables
    if any(map(sum, conditions)):
        region = C_Polyhedron(variables, "universe")
        for condition in conditions:
            region.add_constraint(Linear_Expression(list(condition), 0) == 0)
        for v in range(variables):
            region.add_constraint(Variable(v) >= 1)
        if region.is_empty():
            return None
        weights = [int(w) for w in region.minimize(Linear_Expression(weights, 0))["generator"].coefficients()]
    return weights, {node: sum(w * e for w, e in zip(weights, exponent)) for node, exponent in position.items()}


class Exactness:
    """The attempts on one complex, modulo a prime."""

    def __init__(self, source: CochainComplex) -> None:
        backend = source.backend
        field = backend.coefficients if backend.arithmetic.kind == MODULAR else GF(PRIME)
        self.source, self.field = source, backend_for(field)
        self.backend = backend_for(PolynomialRing(field, backend.variables, "v"))
        self.exact: dict[int, bool] = {}
        self.terms: dict[int, Terms] = {}
        self.resolutions: dict[int, tuple[int, Reduction]] = {}

    def matrix(self, n: int) -> SparseMatrix | None:
        matrix = self.source.matrix(n)
        reduced = matrix if matrix.arithmetic.kind == MODULAR else matrix.reduce(self.backend.arithmetic)
        # If a term vanished, the reduction could be graded although the complex is not.
        return reduced if reduced is not None and len(reduced) == len(matrix) else None

    def _terms(self, n: int) -> Terms | None:
        if n not in self.terms:
            matrix = self.matrix(n)
            if matrix is None:
                return None
            entries = matrix.entries(
                lambda powers: dense_exponents(powers, self.backend.variables), lambda e, c: [(e, c)]
            )
            self.terms[n] = [(i, j, e, c) for (i, j), terms in entries.items() for e, c in terms]
        return self.terms[n]

    def holds(self, n: int) -> bool:
        """Whether the complex is proved exact in degree n."""
        if n not in self.exact:
            top = n
            while top not in self.exact and self.source.matrix(top):
                top += 1
            for k in range(top - 1, n - 1, -1):
                self.exact[k] = self._prove(k)
        return self.exact.get(n, False)

    def _minimal_resolution(self, m: int, length: int) -> Reduction:
        """Resolve the cokernel in degree m, one step further than ``length`` so that its units all show."""
        if self.resolutions.get(m, (0,))[0] <= length:
            presentation = self.matrix(m - 1)
            assert presentation is not None
            steps = max(2 * length, self.backend.variables // 2) + 1
            maps = self.backend.schreyer(presentation, steps)
            ranks = {0: presentation.nrows} | {-k: matrix.ncols for k, matrix in enumerate(maps, 1)}
            schreyer = ExplicitComplex(self.backend, ranks, {-k: matrix for k, matrix in enumerate(maps, 1)})
            self.resolutions[m] = (
                steps if len(maps) == steps else self.backend.variables + 2,
                Reduction(schreyer, "Betti numbers"),
            )
        return self.resolutions[m][1]

    def _prove(self, n: int) -> bool:
        m = n + 1
        while self.exact.get(m):
            m += 1
        found = [self._terms(k) for k in range(m - 1, n - 2, -1)]
        maps = [terms for terms in found if terms is not None]
        grading = find_grading(maps, self.backend.variables) if len(maps) == len(found) else None
        if grading is None:
            return False
        weights, degree = grading
        top, middle, below = ([degree.get((m - k, i), 0) for i in range(self.source.rank(k))] for k in (m, n, n - 1))
        resolution, twists = self._minimal_resolution(m, m - n + 1), [(-d,) for d in top]
        for k in range(-1, n - m - 2, -1):
            twists = resolution.source.matrix(k).column_twists([[w] for w in weights], [0], twists)[0]
        for d in sorted({-twists[i][0] for i in resolution.survivors(n - m - 1)} | set(middle)):
            strands = Strands(self.field, weights, d)
            if strands.size(maps[-2], middle) + strands.size(maps[-1], below) > LARGE_STRAND:
                return False
            if strands.rank(maps[-2], middle) + strands.rank(maps[-1], below) < sum(
                strands.count(d - e) for e in middle
            ):
                return False
        return True


class Strands:
    """The pieces of one degree of graded maps."""

    def __init__(self, field: Any, weights: list[int], degree: int) -> None:
        self.field, self.weights, self.degree = field, weights, degree
        self.count = cache(self._count)
        self.monomials = cache(self._monomials)

    def _count(self, degree: int, first: int = 0) -> int:
        if degree <= 0 or first == len(self.weights):
            return int(degree == 0)
        return sum(self.count(rest, first + 1) for rest in range(degree, -1, -self.weights[first]))

    def _monomials(self, degree: int, first: int = 0) -> list[int]:
        """List monomials as integers with 32 bits for each exponent, so that a product is a sum."""
        if degree <= 0 or first == len(self.weights):
            return [0] * (degree == 0)
        rests = enumerate(range(degree, -1, -self.weights[first]))
        return [(k << 32 * first) + tail for k, rest in rests for tail in self.monomials(rest, first + 1)]

    def size(self, terms: Terms, degrees: list[int]) -> int:
        return sum(self.count(self.degree - degrees[j]) for _, j, _, _ in terms)

    def rank(self, terms: Terms, degrees: list[int]) -> int:
        rows: dict[tuple[int, int], int] = {}
        columns: dict[tuple[int, int], int] = {}
        entries = {}
        for i, j, exponent, c in terms:
            shift = sum(e << 32 * v for v, e in enumerate(exponent))
            for monomial in self.monomials(self.degree - degrees[j]):
                entries[
                    rows.setdefault((i, monomial + shift), len(rows)), columns.setdefault((j, monomial), len(columns))
                ] = c
        return int(self.field.rank(self.field.matrix(len(rows), len(columns), entries)))


def is_proved_exact(source: CochainComplex, n: int) -> bool:
    """Try to show that the cohomology in degree n is zero, where that is likely to beat syzygies."""
    backend = source.backend
    if not isinstance(backend, GroebnerBackend) or backend.resolution_bound() is None or not backend.is_polynomial:
        return False
    if backend.arithmetic.kind != MODULAR and backend.coefficients is not QQ:
        return False
    if all(len(source.matrix(k)) < SMALL_MAP for k in range(n - 1, min(source.top, n + backend.variables) + 1)):
        return False
    if "exactness" not in source.notes:
        source.notes["exactness"] = Exactness(source)
    return bool(source.notes["exactness"].holds(n))
