"""Koszul and Eagon-Northcott complexes."""

from __future__ import annotations

from collections import Counter
from functools import cache, cached_property
from itertools import combinations, combinations_with_replacement
from math import comb
from typing import Any

from sage_cech.arguments import sequence
from sage_cech.graded.cox_ring import CoxRing, check_cox_ring
from sage_cech.graded.degrees import degree_of, read_twists
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.spaces import Twist
from sage_cech.kernel.core import SparseMatrix


class EagonNorthcott(ModuleComplex, kind="Eagon-Northcott complex", fields="coefficients sources targets"):
    """
    The complex of an m x n matrix F -> G with m <= n; for m = 1 it is the Koszul complex.

    Term -k has a basis of pairs: m + k - 1 columns, and k - 1 rows with repetition.
    """

    def __init__(self, ring: CoxRing, matrix: SparseMatrix, sources: list[Twist], targets: list[Twist]) -> None:
        super().__init__(ring, 0)
        self.coefficients, self.sources, self.targets = matrix, sources, targets

    @cached_property
    def entries(self) -> list[list[Any]]:
        found, zero = self.backend.entries(self.coefficients), self.backend.ring.zero()
        return [[found.get((i, j), zero) for j in range(len(self.sources))] for i in range(len(self.targets))]

    def bottom(self, search: bool = False) -> int:
        return len(self.targets) - len(self.sources) - 1

    def size(self) -> int:
        m, n = len(self.targets), len(self.sources)
        return 1 + max(n, len(self.coefficients)) * sum(comb(n, m + k) * comb(m + k - 1, k) for k in range(n - m + 1))

    def _basis(self, p: int) -> list[tuple[tuple[int, ...], tuple[int, ...]]]:
        m, n = len(self.targets), len(self.sources)
        if p < self.bottom():
            return []
        return [
            (I, a) for I in combinations(range(n), m - p - 1) for a in combinations_with_replacement(range(m), -p - 1)
        ]

    def _total(self, added: Any, subtracted: Any) -> Twist:
        space, total = self.ring.space, self.ring.space.zero()
        for j in added:
            total = space.add(total, self.sources[j])
        for i in (*subtracted, *range(len(self.targets))):
            total = space.add(total, self.targets[i], -1)
        return total

    def census(self, p: int) -> Counter[Twist]:
        if not self.bottom() <= p < 0:
            return super().census(p)
        space, size = self.ring.space, len(self.targets) - p - 1
        # counts[k] has the twists of the k-subsets of the columns seen so far.
        counts: list[Counter[Twist]] = [Counter() for _ in range(size + 1)]
        counts[0].update(self._total((), a) for a in combinations_with_replacement(range(len(self.targets)), -p - 1))
        for source in self.sources:
            for k in range(size, 0, -1):
                counts[k].update({space.add(d, source): number for d, number in counts[k - 1].items()})
        return counts[size]

    def make_twists(self, p: int) -> list[Twist]:
        return [self._total(*element) for element in self._basis(p)] if p else [self.ring.space.zero()]

    def make_matrix(self, p: int) -> SparseMatrix:
        signed = [[(f, -f) for f in row] for row in self.entries]

        @cache
        def minor(columns: tuple[int, ...]) -> Any:
            row = signed[len(signed) - len(columns)]
            if len(columns) == 1:
                return row[columns[0]][0]
            return sum(row[j][k % 2] * minor(columns[:k] + columns[k + 1 :]) for k, j in enumerate(columns))

        if p == -1:
            return self.backend.matrix(1, self.rank(p), {(0, k): minor(I) for k, (I, _) in enumerate(self._basis(p))})
        index = {element: k for k, element in enumerate(self._basis(p + 1))}
        entries = {}
        for column, (I, a) in enumerate(self._basis(p)):
            for i in set(a):
                rest = a[: a.index(i)] + a[a.index(i) + 1 :]
                for k, j in enumerate(I):
                    entries[index[I[:k] + I[k + 1 :], rest], column] = signed[i][j][k % 2]
        return self.backend.matrix(self.rank(p + 1), self.rank(p), entries)


def koszul_of_forms(ring: CoxRing, forms: Any, degrees: Any = None) -> EagonNorthcott:
    space, backend = check_cox_ring(ring).space, ring.backend
    forms = sequence(forms, "the forms")
    found = [degree_of(ring, f, f"form {k}") for k, f in enumerate(forms)]
    twists = [d or space.zero() for d in found] if degrees is None else read_twists(ring, degrees, "the degrees")
    if len(twists) != len(forms) or any(d not in (None, e) for d, e in zip(found, twists)):
        raise ValueError("the forms do not have the given degrees")
    sources = [space.negate(d) for d in twists]
    return EagonNorthcott(ring, backend.column(forms).transpose(), sources, [space.zero()])
