"""
Syzygies of homogeneous vectors by the kernel's Gröbner bases: over a prime field, and over QQ from many primes.

Let A be a rational matrix, and let a rational Z with AZ = 0 reduce modulo p to generators of the kernel of A there.
Then A has the same rank over QQ as modulo p in every degree. So Z generates the kernel over QQ, and the cokernel
of A is flat at p.
"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from math import lcm, prod
from operator import mul
from typing import NamedTuple

from sage.all import ZZ, previous_prime

from sage_cech.kernel.core import SparseMatrix
from sage_cech.kernel.groebner import GroebnerBasis, split_terms
from sage_cech.rings.fields import prime_arithmetic
from sage_cech.rings.scalars import Terms, matrix_terms
from sage_cech.sage_types import Integer, RingElement
from sage_cech.settings import stage

LARGEST_PRIME = 2**31 - 1
SPARE_BITS = 12  # A residue that is this much shorter than the modulus is taken for an integer, until that is checked.


class GradedMap(NamedTuple):
    """A homogeneous matrix with the degrees of its rows and columns. Variables have degree 1."""

    matrix: SparseMatrix
    target: list[int]
    source: list[int]


def column_degrees(matrix: SparseMatrix, rows: list[int]) -> list[int]:
    """Return the degrees of homogeneous columns, and 0 for one that is zero."""
    weights = [(1,)] * matrix.arithmetic.variables
    twists, _ = matrix.column_twists(weights, (0,), [(-degree,) for degree in rows])
    return [0 if twist is None else -twist[0] for twist in twists]


def modular_syzygies(vectors: GradedMap, modulo: SparseMatrix | None = None, limit: int | None = None) -> SparseMatrix:
    """Return minimal syzygies over a prime field, in reduced echelon form; or those up to a degree."""
    matrix, arithmetic = vectors.matrix, vectors.matrix.arithmetic
    height, count = matrix.nrows, matrix.ncols
    if not count:
        return arithmetic.zero(0, 0)
    # Each vector carries a record of itself, in rows that are left when the others have been eliminated.
    blocks = [(matrix, 0, 0), (arithmetic.identity(count), height, 0)]
    if modulo is not None:
        blocks.append((modulo, 0, count))
    recorded = arithmetic.assemble(height + count, count + (0 if modulo is None else modulo.ncols), blocks)
    basis = GroebnerBasis(recorded, vectors.target + vectors.source, height)
    basis.advance(limit)
    return basis.minimal_generators().select(range(height, height + count))


def reductions(matrix: SparseMatrix) -> Iterator[tuple[int, SparseMatrix]]:
    """Yield the largest primes of the kernel that divide no denominator, each with the matrix modulo it."""
    prime = LARGEST_PRIME
    while True:
        reduced = matrix.reduce(prime_arithmetic(prime, matrix.arithmetic.variables))
        if reduced is not None:
            yield prime, reduced
        prime = int(previous_prime(prime))


class LiftedSyzygies:
    """The syzygies of a rational matrix, whose cokernel is flat at ``prime``. They are ``modular`` there."""

    def __init__(self, vectors: GradedMap) -> None:
        self.vectors, self._height = vectors, _height(vectors.matrix)
        self._candidates = reductions(vectors.matrix)
        patience = 1000
        with stage("syzygies over QQ", 1) as report:
            report(f"{vectors.matrix.nrows} x {vectors.matrix.ncols}")
            while True:
                self.prime, reduced = next(self._candidates)
                self.modular = modular_syzygies(vectors._replace(matrix=reduced))
                if self._lift(patience):
                    return
                patience *= 2

    def _lift(self, patience: int) -> bool:
        """Join the syzygies modulo more primes to ours. That fails if ours was unlucky."""
        self._columns: list[list[Integer]] = []
        support, columns = split_terms(self.modular)
        limit = max(column_degrees(self.modular, self.vectors.source), default=0)
        primes, residues, misfits = [self.prime], [columns], 0
        while misfits < len(primes) + 2 and len(primes) < patience:
            if self._reconstruct(primes, residues):
                return True
            for prime, reduced in islice(self._candidates, 1 + len(primes) // 8):
                other_support, columns = split_terms(
                    modular_syzygies(self.vectors._replace(matrix=reduced), limit=limit)
                )
                if other_support == support:
                    primes.append(prime)
                    residues.append(columns)
                else:
                    misfits += 1
        return False

    def _reconstruct(self, primes: list[int], residues: list[list[list[int]]]) -> bool:
        """Look for an integer multiple of each column that is so small that it must be a syzygy."""
        modulus = prod(primes)
        idempotents = [modulus // p * pow(modulus // p, -1, p) for p in primes]
        for j in range(len(self._columns), self.modular.ncols):
            values = (ZZ(sum(map(mul, term, idempotents))) for term in zip(*(columns[j] for columns in residues)))
            column = _integer_multiple(values, ZZ(modulus))
            # The product with the matrix vanishes modulo each prime, and its coefficients are below their product.
            if column is None or self._height * sum(map(abs, column)) >= modulus:
                return False
            self._columns.append(column)
        return True

    def matrix(self) -> SparseMatrix:
        arithmetic = self.vectors.matrix.arithmetic
        values = (arithmetic.coefficients(value) for column in self._columns for value in column)
        entries: dict[tuple[int, int], Terms] = {}
        for position, terms in matrix_terms(self.modular).items():
            entries[position] = [(powers, next(values)) for powers, _ in terms]
        return arithmetic.matrix(self.modular.nrows, self.modular.ncols, entries, list)


def _height(matrix: SparseMatrix) -> int:
    """Return the largest coefficient of a rational matrix, once its denominators are cleared."""
    values: set[RingElement] = set()

    def note(_: None, coefficient: RingElement) -> int:
        values.add(coefficient)
        return 0

    matrix.entries(lambda powers: None, note)
    denominator = lcm(*(int(value.denominator()) for value in values))
    return int(denominator * max(map(abs, values), default=0))


def _integer_multiple(values: Iterator[Integer], modulus: Integer) -> list[Integer] | None:
    """Return small integers that are congruent to a unit times the values, if those look like small fractions."""
    half, small = modulus >> 1, modulus >> SPARE_BITS
    integers: list[Integer] = []
    denominator = ZZ.one()
    for value in values:
        integer = (value * denominator + half) % modulus - half
        if abs(integer) > small:
            try:
                fraction = integer.rational_reconstruction(modulus)
            except (ArithmeticError, ValueError):
                return None
            integer, factor = fraction.numerator(), fraction.denominator()
            denominator *= factor
            if denominator > small or abs(integer) * factor > small:
                return None
            integers = [factor * earlier for earlier in integers]
        integers.append(integer)
    return integers if denominator.gcd(modulus) == 1 else None
