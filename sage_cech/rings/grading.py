"""
The grading that a matrix of polynomials respects, read off from the matrix itself.

Singular orders the terms of a vector by their monomials alone. If the generators have different degrees, that
acts as an elimination order, which is very slow. A grading only chooses an order, so it cannot change an answer.
"""

from __future__ import annotations

from collections import defaultdict
from functools import lru_cache
from operator import mul, sub
from typing import NamedTuple

from sage.all import QQ, MixedIntegerLinearProgram, gcd

from sage_cech.kernel.core import SparseMatrix
from sage_cech.rings.scalars import Powers, dense_exponents
from sage_cech.rings.staircase import Exponents

LARGEST_DEGREE = 1000  # A grading with larger weights or shifts is an accident of a sparse matrix.


class Grading(NamedTuple):
    """Weights of the variables and degrees of the rows, none negative, that make each column homogeneous."""

    weights: tuple[int, ...]
    row_degrees: list[int]


def find_grading(matrix: SparseMatrix) -> Grading | None:
    """Return a grading in which as many variables as possible have positive weight, or None if none does."""
    support = _Support(matrix)
    conditions: list[Exponents] = []
    weights = (1,) * support.variables
    while any(weights) and max(weights) <= LARGEST_DEGREE:
        degrees = [sum(map(mul, weights, exponents)) for exponents in support.monomials]
        row_degrees = support.row_degrees(degrees)
        condition = support.broken_condition(degrees, row_degrees)
        if condition is None:
            lowest = min(row_degrees, default=0)
            row_degrees = [degree - lowest for degree in row_degrees]
            return Grading(weights, row_degrees) if max(row_degrees, default=0) <= LARGEST_DEGREE else None
        conditions.append(condition)
        weights = _smallest_weights(tuple(conditions))
    return None


class _Term(NamedTuple):
    row: int
    monomial: int


class _Support:
    """The monomials of a matrix, with a spanning forest of the graph in which each column joins its rows."""

    def __init__(self, matrix: SparseMatrix) -> None:
        self.variables, self.nrows = matrix.arithmetic.variables, matrix.nrows
        self.monomials: list[Exponents] = []
        self.entries: dict[tuple[int, int], list[int]] = matrix.entries(self._number, lambda numbers, _: numbers)
        # The first term of a column gives it its degree.
        self.first: dict[int, _Term] = {}
        neighbours: dict[int, list[tuple[int, _Term]]] = defaultdict(list)
        for (row, column), numbers in self.entries.items():
            term = _Term(row, numbers[0])
            first = self.first.setdefault(column, term)
            if first.row != row:
                neighbours[row].append((term.monomial, first))
                neighbours[first.row].append((first.monomial, term))
        # For each row that is no root: a monomial in it, and a term of the same column in an earlier row.
        self.links: dict[int, tuple[int, _Term]] = {}
        seen: set[int] = set()
        for root in list(neighbours):
            waiting = [] if root in seen else [root]
            seen.add(root)
            while waiting:
                row = waiting.pop()
                for monomial, other in neighbours[row]:
                    if other.row not in seen:
                        seen.add(other.row)
                        waiting.append(other.row)
                        self.links[other.row] = other.monomial, _Term(row, monomial)

    def _number(self, powers: Powers) -> list[int]:
        self.monomials.append(dense_exponents(powers, self.variables))
        return [len(self.monomials) - 1]

    def row_degrees(self, degrees: list[int]) -> list[int]:
        """Return the degrees that the forest forces on the rows, given those of the monomials."""
        rows = [0] * self.nrows
        for row, (monomial, earlier) in self.links.items():
            rows[row] = rows[earlier.row] + degrees[earlier.monomial] - degrees[monomial]
        return rows

    def broken_condition(self, degrees: list[int], row_degrees: list[int]) -> Exponents | None:
        """Return a linear form that must vanish on the weights and does not, if there is one."""
        for (row, column), numbers in self.entries.items():
            first = self.first[column]
            expected = row_degrees[first.row] + degrees[first.monomial] - row_degrees[row]
            for number in numbers:
                if degrees[number] != expected:
                    return tuple(map(sub, self._multidegree(_Term(row, number)), self._multidegree(first)))
        return None

    def _multidegree(self, term: _Term) -> list[int]:
        """Return the degree of a term as a linear form in the weights."""
        total, row = list(self.monomials[term.monomial]), term.row
        while row in self.links:
            monomial, earlier = self.links[row]
            total = [t + a - b for t, a, b in zip(total, self.monomials[earlier.monomial], self.monomials[monomial])]
            row = earlier.row
        return total


@lru_cache(maxsize=1024)
def _smallest_weights(conditions: tuple[Exponents, ...]) -> tuple[int, ...]:
    """Return small weights, none negative and as few as possible zero, on which the linear forms vanish."""
    variables = range(len(conditions[0]))
    program = MixedIntegerLinearProgram(maximization=False, solver="PPL")
    weight, shortfall = program.new_variable(nonnegative=True), program.new_variable(nonnegative=True)
    for condition in conditions:
        program.add_constraint(program.sum(c * weight[v] for v, c in enumerate(condition) if c) == 0)
    for v in variables:
        program.add_constraint(weight[v] + shortfall[v] >= 1)
    program.set_objective(program.sum(weight[v] + LARGEST_DEGREE * shortfall[v] for v in variables))
    program.solve()
    values = [QQ(program.get_values(weight[v])) for v in variables]
    unit = gcd(values) or 1
    return tuple(int(value / unit) for value in values)
