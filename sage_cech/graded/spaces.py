"""The varieties that are pushed down, as gradings of their variables."""

from __future__ import annotations

from collections import Counter
from functools import lru_cache
from itertools import chain, combinations, combinations_with_replacement, product
from math import comb, prod
from typing import Any

from sage.all import ZZ, matrix
from sage.schemes.toric.divisor import ToricDivisor_generic

from sage_cech.arguments import counted, integer, is_sequence
from sage_cech.graded.polytopes import above, projections
from sage_cech.kernel.fan import ToricGeometry, count_points
from sage_cech.saving import Saved

# An element of the class group: its coordinates, each reduced by its modulus.
Twist = tuple[int, ...]


class Space(Saved, fields="dimension weights moduli"):
    """A grading: ``weights`` has the twist of each variable, and ``moduli`` the order of each coordinate, or 0."""

    dimension: int
    weights: list[Twist]
    moduli: Twist

    def __eq__(self, other: object) -> bool:
        return self is other or isinstance(other, Space) and self._saved_fields() == other._saved_fields()

    def __hash__(self) -> int:
        return hash(tuple(self.weights))

    def zero(self) -> Twist:
        return (0,) * len(self.moduli)

    def add(self, a: Twist, b: Twist, times: int = 1) -> Twist:
        """Return a + times * b."""
        return tuple([(x + times * y) % m if m else x + times * y for x, y, m in zip(a, b, self.moduli)])

    def negate(self, a: Twist) -> Twist:
        return self.add(self.zero(), a, -1)

    def degree(self, exponents: Any) -> Twist:
        """Return the degree of a Laurent monomial."""
        total = self.zero()
        for weight, exponent in zip(self.weights, exponents):
            total = self.add(total, weight, exponent)
        return total

    def coordinates(self, value: Any, what: str) -> tuple[int, ...]:
        """Check a user's twist, and return its integers."""
        raise NotImplementedError

    def read(self, value: Any, what: str = "the twist") -> Twist:
        """Check a user's twist, and return its class."""
        return self.coordinates(value, what)

    def is_smooth(self) -> bool:
        return True

    def write(self, twist: Twist) -> tuple[Any, ...]:
        """Return a twist as users give it."""
        raise NotImplementedError

    def charts(self) -> list[tuple[list[int], list[int]]]:
        """Cover the variety by pieces, each given by the variables that are 1 and those that are 0 on it."""
        raise NotImplementedError

    def monomials(self, twist: Twist) -> list[tuple[int, ...]]:
        """List the exponents of the monomials of a degree."""
        raise NotImplementedError

    def count_monomials(self, twist: Twist, limit: int) -> int:
        """Count the monomials of a degree. The count may stop once it is past ``limit``."""
        raise NotImplementedError

    def latex(self) -> str:
        raise NotImplementedError


def _integers(value: Any, count: int, each: str, what: str) -> Twist:
    items = list(value) if is_sequence(value) else [value]
    if len(items) != count:
        raise ValueError(f"{what} is {value!r}, expected {counted(count, 'integer')}, one for each {each}")
    try:
        return tuple([integer(item, what) for item in items])
    except TypeError:
        raise TypeError(f"{what} is {value!r}, expected an integer for each {each}") from None


class ProductSpace(Space, kind="product of projective spaces", fields="dimensions"):
    def __init__(self, dimensions: list[int]) -> None:
        count = len(dimensions)
        self.dimensions, self.dimension, self.moduli = tuple(dimensions), sum(dimensions), (0,) * count
        self.weights = [
            tuple(int(i == k) for i in range(count)) for k, r in enumerate(dimensions) for _ in range(r + 1)
        ]

    def __repr__(self) -> str:
        return " x ".join(f"P^{r}" for r in self.dimensions) or "a point"

    def latex(self) -> str:
        return r" \times ".join(rf"\mathbb{{P}}^{{{r}}}" for r in self.dimensions) or r"\mathrm{pt}"

    def blocks(self) -> list[range]:
        """Return the variables of each factor."""
        starts = [sum(self.dimensions[:k]) + k for k in range(len(self.dimensions) + 1)]
        return [range(start, stop) for start, stop in zip(starts, starts[1:])]

    def coordinates(self, value: Any, what: str) -> tuple[int, ...]:
        return _integers(value, len(self.dimensions), "factor", what)

    def write(self, twist: Twist) -> tuple[Any, ...]:
        return tuple(map(ZZ, twist))

    def charts(self) -> list[tuple[list[int], list[int]]]:
        cells: list[tuple[list[int], list[int]]] = [([], [])]
        for block in self.blocks():
            cells = [([*ones, v], [*zeros, *range(block.start, v)]) for ones, zeros in cells for v in block]
        return cells

    def monomials(self, twist: Twist) -> list[tuple[int, ...]]:
        if min(twist, default=0) < 0:
            return []
        factors = [_compositions(d, r + 1) for d, r in zip(twist, self.dimensions)]
        return [tuple(chain(*parts)) for parts in product(*factors)]

    def count_monomials(self, twist: Twist, limit: int) -> int:
        return prod(comb(d + r, r) if d >= 0 else 0 for d, r in zip(twist, self.dimensions))


@lru_cache(maxsize=1024)
def product_space(dimensions: tuple[int, ...]) -> ProductSpace:
    """Return a product of projective spaces. Long lists of varieties lie in few of them."""
    return ProductSpace(list(dimensions))


def _compositions(total: int, length: int) -> list[tuple[int, ...]]:
    """List the ways to write ``total`` as a sum of ``length`` natural numbers."""
    if length == 1:
        return [(total,)]
    partial_sums = combinations_with_replacement(range(total + 1), length - 1)
    return [tuple([b - a for a, b in zip((0, *sums), (*sums, total))]) for sums in partial_sums]


class FanSpace(Space, kind="toric variety", fields="rays cones section"):
    """A complete simplicial fan. ``section`` has a divisor for each coordinate of the class group."""

    def __init__(self, fan: Any) -> None:
        self.dimension = int(fan.lattice_dim())
        self.rays = [tuple(map(int, ray)) for ray in fan.rays()]
        self.cones = sorted(tuple(sorted(map(int, cone.ambient_ray_indices()))) for cone in fan.generating_cones())
        if not self.dimension:
            raise ValueError("the fan is a point: use CoxRing(R, []) for that")
        rays = matrix(ZZ, len(self.rays), self.dimension, self.rays)
        blocks = [rays.matrix_from_rows(cone) for cone in self.cones]
        for cone, block in zip(self.cones, blocks):
            if block.rank() < len(cone):
                raise ValueError(f"the fan is not simplicial: the rays {cone} of one cone are linearly dependent")
        walls = Counter(wall for cone in self.cones for wall in combinations(cone, self.dimension - 1))
        if any(len(cone) != self.dimension for cone in self.cones) or set(walls.values()) != {2}:
            raise ValueError("the fan is not complete: its cones do not cover the whole space")
        smooth = next((cone for cone, block in zip(self.cones, blocks) if abs(block.det()) == 1), None)
        if smooth is None:
            diagonal, change, _ = rays.smith_form()
            orders = [int(d) for d in diagonal.diagonal()] + [0] * (rays.nrows() - self.dimension)
            basis = change.inverse()
        else:
            # Each class has one divisor that avoids the rays of this cone.
            others = [k for k in range(rays.nrows()) if k not in smooth]
            basis = rays.augment(matrix.identity(ZZ, rays.nrows()).matrix_from_columns(others))
            change, orders = basis.inverse(), [1] * self.dimension + [0] * len(others)
        kept = [k for k, order in enumerate(orders) if order != 1]
        self.moduli = tuple(orders[k] for k in kept)
        self.weights = [self.add(self.zero(), tuple(int(column[k]) for k in kept)) for column in change.columns()]
        self.section = [tuple(map(int, basis.column(k))) for k in kept]

    def __repr__(self) -> str:
        return f"a toric variety of dimension {self.dimension} with {len(self.rays)} rays"

    def latex(self) -> str:
        return r"X_\Sigma"

    def is_smooth(self) -> bool:
        return all(abs(matrix(ZZ, [self.rays[k] for k in cone]).det()) == 1 for cone in self.cones)

    def divisor(self, twist: Twist) -> Twist:
        return tuple(sum(c * row[k] for c, row in zip(twist, self.section)) for k in range(len(self.rays)))

    def read(self, value: Any, what: str = "the twist") -> Twist:
        return self.degree(self.coordinates(value, what))

    def coordinates(self, value: Any, what: str) -> tuple[int, ...]:
        if isinstance(value, ToricDivisor_generic):
            if [tuple(ray) for ray in value.parent().scheme().fan().rays()] != self.rays:
                raise ValueError(f"{what} is a divisor on another toric variety")
            value = [value.coefficient(k) for k in range(len(self.rays))]
        return _integers(value, len(self.rays), "ray", what)

    def write(self, twist: Twist) -> tuple[Any, ...]:
        return tuple(map(ZZ, self.divisor(twist)))

    def charts(self) -> list[tuple[list[int], list[int]]]:
        return [([k for k in range(len(self.rays)) if k not in cone], []) for cone in self.cones]

    def monomials(self, twist: Twist) -> list[tuple[int, ...]]:
        divisor = self.divisor(twist)
        region = above(self.rays, divisor)
        return [] if region.is_empty() else ToricGeometry(self.rays, [], [], []).monomials(divisor, projections(region))

    def count_monomials(self, twist: Twist, limit: int) -> int:
        region = above(self.rays, self.divisor(twist))
        return 0 if region.is_empty() else count_points(projections(region), min(limit, 2**62))
