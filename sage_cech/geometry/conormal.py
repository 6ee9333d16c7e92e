"""
Free complexes for the differentials of a complete intersection, with no Gröbner basis.

Resolve the functions on X by the Koszul algebra, with an odd generator k_a for each equation f_a.
The p-forms then come from its de Rham algebra, in dx_i and divided powers of dk_a, by adding a
polynomial variable u_j for each Euler vector field E_j. The differential is

    k_a -> f_a,    dk_a -> df_a - sum_j deg_j(f_a) u_j k_a,    dx_i -> sum_j deg_j(x_i) u_j x_i,

whose square is zero by Euler's formula. The part of weight p in dx, dk and u is the conormal and
the Euler sequence at once. It resolves the p-forms if X is smooth outside codimension p, by the
acyclicity lemma, in every characteristic.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations, combinations_with_replacement
from math import comb
from typing import Any

from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.spaces import Twist
from sage_cech.graded.subscheme import Subscheme
from sage_cech.kernel.core import SparseMatrix

# The indices of the factors k, dx, dk and u of a monomial, each sorted.
Monomial = tuple[tuple[int, ...], tuple[int, ...], tuple[int, ...], tuple[int, ...]]


def inserted(indices: tuple[int, ...], index: int) -> tuple[tuple[int, ...], int]:
    """Put a factor in its place, and return how many it passes on the way from the left."""
    position = sum(k < index for k in indices)
    return (*indices[:position], index, *indices[position:]), position


def removed(indices: tuple[int, ...], position: int) -> tuple[int, ...]:
    return indices[:position] + indices[position + 1 :]


class Conormal(ModuleComplex, kind="conormal complex", fields="scheme weight"):
    """The complex above, in one weight. Monomial k dx dk u lies in degree #u - #k - #dk."""

    def __init__(self, scheme: Subscheme, weight: int) -> None:
        super().__init__(scheme.ring, weight)
        self.scheme, self.weight = scheme, weight

    def bottom(self, search: bool = False) -> int:
        count = len(self.scheme.equations)
        return -count - self.weight if count else 0

    def floor(self) -> int:
        return 0

    def size(self) -> int:
        count = len(self.scheme.equations) + self.ring.ngens() + len(self.ring.space.moduli)
        return self.scheme.koszul.size() * comb(count + self.weight, self.weight)

    def euler_fields(self) -> list[int]:
        """List the coordinates of the class group that are free: each has its variable u."""
        return [j for j, modulus in enumerate(self.ring.space.moduli) if not modulus]

    def basis(self, p: int) -> list[Monomial]:
        """List the monomials k dx dk u of term p, in the order of its twists and of the matrices."""
        return list(self._monomials(p))

    def _monomials(self, p: int) -> Iterator[Monomial]:
        equations = range(len(self.scheme.equations))
        for u in range(self.weight + 1):
            for dk in range(min(self.weight - u, u - p) + 1):
                for k_part in combinations(equations, u - dk - p):
                    for dx_part in combinations(range(self.ring.ngens()), self.weight - u - dk):
                        for dk_part in combinations_with_replacement(equations, dk):
                            for u_part in combinations_with_replacement(self.euler_fields(), u):
                                yield k_part, dx_part, dk_part, u_part

    def make_twists(self, p: int) -> list[Twist]:
        space, sources, twists = self.ring.space, self.scheme.koszul.sources, []
        for k_part, dx_part, dk_part, _ in self._monomials(p):
            twist = space.zero()
            for a in k_part + dk_part:
                twist = space.add(twist, sources[a])
            for i in dx_part:
                twist = space.add(twist, space.weights[i], -1)
            twists.append(twist)
        return twists

    def make_matrix(self, p: int) -> SparseMatrix:
        scheme, weights, gens = self.scheme, self.ring.space.weights, self.ring.gens()
        partials, one = self.backend.entries(scheme.jacobian), self.backend.ring.one()
        index = {monomial: row for row, monomial in enumerate(self._monomials(p + 1))}
        multiples: dict[tuple[int, int], Any] = {}
        entries: dict[tuple[int, int], Any] = {}

        def put(monomial: Monomial, passed: int, f: Any, factor: int = 1) -> None:
            key = id(f), -factor if passed % 2 else factor
            if key not in multiples:  # The kernel reads each distinct object once.
                multiples[key] = f * key[1]
            entries[index[monomial], column] = multiples[key]

        for column, (k, dx, dk, u) in enumerate(self._monomials(p)):  # noqa: B007
            for position, a in enumerate(k):
                put((removed(k, position), dx, dk, u), position, scheme.equations[a])
            for j in self.euler_fields():
                more = inserted(u, j)[0]
                for position, i in enumerate(dx):
                    put((k, removed(dx, position), dk, more), len(k) + position, gens[i], weights[i][j])
                for a in set(dk) - set(k):
                    larger, passed = inserted(k, a)
                    put((larger, dx, removed(dk, dk.index(a)), more), passed, one, scheme.koszul.sources[a][j])
            for (a, i), partial in partials.items():
                if a in dk and i not in dx:
                    larger, passed = inserted(dx, i)
                    put((k, larger, removed(dk, dk.index(a)), u), len(k) + passed, partial)
        return self.backend.matrix(len(index), self.rank(p), entries)
