"""
Classical varieties that are not complete intersections: their Hodge numbers, tangent and normal sheaves.

The expected numbers are the classical ones. Macaulay2 is asked the same questions, and its answers are checked too.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from functools import partial
from itertools import combinations, combinations_with_replacement
from random import Random
from typing import NamedTuple

import peers
from sage.all import GF, QQ, PolynomialRing, matrix, prod

import sage_cech
from sage_cech.sage_types import Matrix, Polynomial, Ring

FIELDS = {"gf": GF(32003), "qq": QQ}
PEER_LIMIT = 12  # seconds, of which start-up takes less than 2


class Forms:
    """The coordinates of a projective space, and forms with small random coefficients."""

    def __init__(self, field: Ring, dimension: int) -> None:
        self.ring, self.random = PolynomialRing(field, dimension + 1, "x"), Random(0)
        self.gens = self.ring.gens()

    def form(self, degree: int = 1) -> Polynomial:
        return sum(self.random.randint(-9, 9) * prod(m) for m in combinations_with_replacement(self.gens, degree))

    def entries(self, count: int) -> list[Polynomial]:
        """Return the variables, and random linear forms if there are too few."""
        return [*self.gens, *(self.form() for _ in range(count - len(self.gens)))]

    def square(self, size: int, sign: int) -> Matrix:
        """Return a general symmetric or skew matrix of linear forms."""
        places = list((combinations_with_replacement if sign > 0 else combinations)(range(size), 2))
        upper = dict(zip(places, self.entries(len(places))))
        return matrix(self.ring, size, size, {(j, i): sign * f for (i, j), f in upper.items()} | upper, sparse=False)


def minors(rows: int, columns: int, size: int, forms: Forms) -> list[Polynomial]:
    return matrix(rows, columns, forms.entries(rows * columns)).minors(size)


def symmetric_minors(rows: int, size: int, forms: Forms) -> list[Polynomial]:
    return list(dict.fromkeys(forms.square(rows, 1).minors(size)))


def pfaffians(rows: int, size: int, forms: Forms) -> list[Polynomial]:
    skew = forms.square(rows, -1)
    return [skew[chosen, chosen].pfaffian() for chosen in combinations(range(rows), size)]


def with_quadric(forms: Forms) -> list[Polynomial]:
    return [*pfaffians(5, 4, forms), forms.form(2)]


def rational_normal_curve(forms: Forms) -> list[Polynomial]:
    return matrix([forms.gens[:-1], forms.gens[1:]]).minors(2)


def two_cubics(forms: Forms) -> list[Polynomial]:
    """The Segre embedding of the product of two plane cubics."""
    square = matrix(3, 3, forms.gens)
    equations, cubes = square.minors(2), list(combinations_with_replacement(range(3), 3))
    for z in (square, square.transpose()):
        cubic = {rows: forms.random.randint(-9, 9) for rows in cubes}
        for columns in cubes:
            equations.append(sum(c * prod(z[i, j] for i, j in zip(rows, columns)) for rows, c in cubic.items()))
    return equations


class Example(NamedTuple):
    space: int
    equations: Callable[[Forms], list[Polynomial]]
    hodge: list[list[int]]
    tangent: dict[int, int]
    normal: dict[int, int]


def diagonal(*numbers: int) -> list[list[int]]:
    return [[h * (p == q) for q in range(len(numbers))] for p, h in enumerate(numbers)]


def curve(genus: int) -> list[list[int]]:
    return [[1, genus], [genus, 1]]


def threefold(h11: int, h21: int, h30: int) -> list[list[int]]:
    return [[1, 0, 0, h30], [0, h11, h21, 0], [0, h21, h11, 0], [h30, 0, 0, 1]]


K3 = [[1, 0, 1], [0, 20, 0], [1, 0, 1]]
ABELIAN = [[1, 2, 1], [2, 4, 2], [1, 2, 1]]
EXAMPLES = {
    "rational-normal-curve": Example(9, rational_normal_curve, curve(0), {0: 3}, {0: 96}),
    "genus-6": Example(5, with_quadric, curve(6), {1: 15}, {0: 50}),
    "genus-8": Example(7, partial(pfaffians, 6, 4), curve(8), {1: 21}, {0: 84}),
    "veronese-surface": Example(5, partial(symmetric_minors, 3, 2), diagonal(1, 1, 1), {0: 8}, {0: 27}),
    "quintic-del-pezzo": Example(5, partial(pfaffians, 5, 4), diagonal(1, 5, 1), {}, {0: 35}),
    "bordiga-surface": Example(4, partial(minors, 3, 4, 3), diagonal(1, 11, 1), {1: 12}, {0: 36}),
    "enriques-surface": Example(5, partial(symmetric_minors, 4, 3), diagonal(1, 10, 1), {1: 10}, {0: 45}),
    "k3-genus-6": Example(6, with_quadric, K3, {1: 20}, {0: 67}),
    "k3-genus-8": Example(8, partial(pfaffians, 6, 4), K3, {1: 20}, {0: 99}),
    "abelian-surface": Example(8, two_cubics, ABELIAN, {0: 2, 1: 4, 2: 2}, {0: 83, 1: 2}),
    "veronese-threefold": Example(9, partial(symmetric_minors, 4, 2), threefold(1, 0, 0), {0: 15}, {0: 84}),
    "quintic-fano": Example(6, partial(pfaffians, 5, 4), threefold(1, 0, 0), {0: 3}, {0: 45}),
    "fano-genus-6": Example(7, with_quadric, threefold(1, 10, 0), {1: 22}, {0: 85}),
    "fano-genus-8": Example(9, partial(pfaffians, 6, 4), threefold(1, 5, 0), {1: 15}, {0: 114}),
    "bordiga-scroll": Example(5, partial(minors, 3, 4, 3), threefold(2, 0, 0), {1: 13}, {0: 48}),
    "pfaffian-calabi-yau": Example(6, partial(pfaffians, 7, 6), threefold(1, 50, 1), {1: 50, 2: 1}, {0: 98}),
    "gulliksen-negard": Example(7, partial(minors, 4, 4, 3), threefold(2, 34, 1), {1: 34, 2: 2}, {0: 97, 1: 1}),
    "segre-1-3": Example(7, partial(minors, 2, 4, 2), diagonal(1, 2, 2, 2, 1), {0: 18}, {0: 45}),
    "segre-2-2": Example(8, partial(minors, 3, 3, 2), diagonal(1, 2, 3, 2, 1), {0: 16}, {0: 64}),
    "grassmannian-2-5": Example(9, partial(pfaffians, 5, 4), diagonal(1, 1, 2, 2, 2, 1, 1), {0: 24}, {0: 75}),
}
KINDS = "hodge", "tangent", "normal"
QUESTIONS = {
    f"classical-{label}-{name}-{question}": (example, field, question)
    for label, field in FIELDS.items()
    for name, example in EXAMPLES.items()
    for question in KINDS
}


def solve(example: Example, field: Ring, question: str) -> float:
    """Check our answer, and return the seconds from the equations to it."""
    forms = Forms(field, example.space)
    equations, start = example.equations(forms), time.perf_counter()
    variety = sage_cech.Variety(forms.ring.ideal(equations))
    if question == "hodge":
        answer = [list(row) for row in sage_cech.hodge_numbers(variety).matrix()]
    else:
        sheaf = variety.tangent_sheaf() if question == "tangent" else variety.normal_sheaf()
        answer = sheaf.direct_image().ranks()
    assert answer == getattr(example, question), answer
    return time.perf_counter() - start


WORKLOADS = {name: partial(solve, *arguments) for name, arguments in QUESTIONS.items()}


def peer_seconds(name: str) -> float:
    """Time Macaulay2. It proves no smoothness, and is asked for half of the Hodge diamond."""
    example, field, question = QUESTIONS[name]
    forms, n = Forms(field, example.space), len(example.hodge) - 1
    if question == "hodge":
        wanted = [(p, q) for p in range(n // 2 + 1) for q in range(p, n - p + 1)]
        pairs = ", ".join(map(str, wanted))
        task = f"apply({{{pairs}}}, (p, q) -> rank HH^q(cotangentSheaf(p, X)))"
        expected = [example.hodge[p][q] for p, q in wanted]
    else:
        sheaf = "tangentSheaf X" if question == "tangent" else "sheaf(X, Hom(module I ** ring X, (ring X)^1))"
        task = f"(F = {sheaf}; apply({n + 1}, q -> rank HH^q(F)))"
        expected = [getattr(example, question).get(q, 0) for q in range(n + 1)]
    coefficients = "QQ" if field is QQ else f"ZZ/{field.order()}"
    script = (
        f"S = {coefficients}[{', '.join(map(str, forms.gens))}];\n"
        f"I = ideal({', '.join(map(str, example.equations(forms)))});\n"
        f"start(); X = Proj(S/I); h = {task}; stop(); answer toList pairs h;"
    )
    run = peers.macaulay2_run(script, PEER_LIMIT)
    if run.ranks != dict(enumerate(expected)):
        raise peers.NoAnswer("wrong")
    return run.seconds
