"""
The grading that a matrix of polynomials respects, read off from the matrix itself.

Singular orders the terms of a vector by their monomials alone. If the generators have different degrees, that
acts as an elimination order, which is very slow. A grading only chooses an order, so it cannot change an answer.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from math import gcd
from operator import mul, sub
from random import Random
from typing import NamedTuple

from ppl import Linear_Expression, MIP_Problem, Variable

from sage_cech.kernel.core import SparseMatrix
from sage_cech.rings.scalars import Powers, dense_exponents
from sage_cech.rings.staircase import Exponents

LARGEST_DEGREE = 1000  # A grading with larger weights or shifts is an accident of a sparse matrix.
LARGEST_PROGRAM = 1200  # A linear program with more coefficients can take seconds.


class Grading(NamedTuple):
    """Weights of the variables and degrees of the rows, none negative, that make each column homogeneous."""

    weights: tuple[int, ...]
    row_degrees: list[int]


def find_grading(matrix: SparseMatrix) -> Grading | None:
    """Return a grading in which as many variables as possible have positive weight, or None if none does."""
    support = _Support(matrix)
    weights = (1,) * support.variables
    if support.broken_condition(weights) is not None:
        conditions = _conditions(support)
        if len(conditions) == support.variables or len(conditions) * support.variables > LARGEST_PROGRAM:
            return None
        weights = _smallest_weights(tuple(conditions))
        if not 0 < max(weights) <= LARGEST_DEGREE or support.broken_condition(weights) is not None:
            return None
    row_degrees = support.row_degrees(support.degrees(weights))
    lowest, highest = min(row_degrees, default=0), max(row_degrees, default=0)
    return Grading(weights, [degree - lowest for degree in row_degrees]) if highest - lowest <= LARGEST_DEGREE else None


def _conditions(support: _Support) -> list[Exponents]:
    """Return independent linear forms that cut out the weights for which a matrix is homogeneous."""
    count, generator = support.variables, Random(0)
    solutions = [[int(i == j) for j in range(count)] for i in range(count)]
    conditions: list[Exponents] = []
    while solutions:
        factors = [generator.getrandbits(30) for _ in solutions]
        condition = support.broken_condition([sum(map(mul, factors, column)) for column in zip(*solutions)])
        if condition is None:
            break
        conditions.append(condition)
        solutions = _kernel_within(solutions, condition)
    return conditions


def _kernel_within(basis: list[list[int]], form: Exponents) -> list[list[int]]:
    """Return a basis of the combinations on which a linear form vanishes, given that it is not zero on all."""
    values = [sum(map(mul, form, vector)) for vector in basis]
    pivot = next(k for k, value in enumerate(values) if value)
    kernel = []
    for k, vector in enumerate(basis):
        if k != pivot:
            combination = [values[pivot] * a - values[k] * b for a, b in zip(vector, basis[pivot])]
            content = gcd(*combination)
            kernel.append([a // content for a in combination])
    return kernel


class _Term(NamedTuple):
    row: int
    monomial: int


class _Support:
    """The monomials of a matrix, with a spanning forest of the graph in which each column joins its rows."""

    def __init__(self, matrix: SparseMatrix) -> None:
        self.variables, self.nrows = matrix.arithmetic.variables, matrix.nrows
        self.monomials: list[Powers] = []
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
        self.monomials.append(powers)
        return [len(self.monomials) - 1]

    def degrees(self, weights: Sequence[int]) -> list[int]:
        """Return the degree of each monomial."""
        return [sum([weights[v] * e for v, e in powers]) for powers in self.monomials]

    def row_degrees(self, degrees: list[int]) -> list[int]:
        """Return the degrees that the forest forces on the rows, given those of the monomials."""
        rows = [0] * self.nrows
        for row, (monomial, earlier) in self.links.items():
            rows[row] = rows[earlier.row] + degrees[earlier.monomial] - degrees[monomial]
        return rows

    def broken_condition(self, weights: Sequence[int]) -> Exponents | None:
        """Return a linear form that must vanish on the weights and does not, if there is one."""
        degrees = self.degrees(weights)
        row_degrees = self.row_degrees(degrees)
        for (row, column), numbers in self.entries.items():
            first = self.first[column]
            expected = row_degrees[first.row] + degrees[first.monomial] - row_degrees[row]
            for number in numbers:
                if degrees[number] != expected:
                    return tuple(map(sub, self._multidegree(_Term(row, number)), self._multidegree(first)))
        return None

    def _exponents(self, monomial: int) -> Exponents:
        return dense_exponents(self.monomials[monomial], self.variables)

    def _multidegree(self, term: _Term) -> list[int]:
        """Return the degree of a term as a linear form in the weights."""
        total, row = list(self._exponents(term.monomial)), term.row
        while row in self.links:
            monomial, earlier = self.links[row]
            total = [t + a - b for t, a, b in zip(total, self._exponents(earlier.monomial), self._exponents(monomial))]
            row = earlier.row
        return total


@lru_cache(maxsize=1024)
def _smallest_weights(conditions: tuple[Exponents, ...]) -> tuple[int, ...]:
    """Return small weights, none negative and as few as possible zero, on which the linear forms vanish."""
    # Unknown v is a weight, and unknown count + v is what that weight lacks of 1.
    count = len(conditions[0])
    program = MIP_Problem(2 * count)
    for condition in conditions:
        program.add_constraint(Linear_Expression(list(condition), 0) == 0)
    for v in range(count):
        weight, shortfall = Variable(v), Variable(count + v)
        for constraint in (weight >= 0, shortfall >= 0, weight + shortfall >= 1):
            program.add_constraint(constraint)
    program.set_objective_function(Linear_Expression([1] * count + [LARGEST_DEGREE] * count, 0))
    program.set_optimization_mode("minimization")
    numerators = [int(c) for c in program.optimizing_point().coefficients()[:count]]
    content = gcd(*numerators) or 1
    return tuple(numerator // content for numerator in numerators)
