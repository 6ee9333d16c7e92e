"""The cellular Čech complex of a complete simplicial fan."""

from __future__ import annotations

from itertools import combinations
from typing import Any

from sage_cech.cech.cells import Cell, Cells, Chain, Class, Exponent
from sage_cech.cech.chambers import chambers, primitive_collections
from sage_cech.graded.polytopes import Polytope, above, projections
from sage_cech.graded.spaces import FanSpace, Twist
from sage_cech.kernel.fan import ToricGeometry, count_points
from sage_cech.settings import options

NO_LIMIT = 2**62


class ToricCells(Cells):
    """A cell is a cone, as the sorted tuple of its rays. The cones of dimension d - q lie in degree q."""

    kernel: ToricGeometry

    def __init__(self, space: FanSpace) -> None:
        super().__init__()
        self.space, self.dimension = space, space.dimension
        faces = {face for cone in space.cones for k in range(len(cone) + 1) for face in combinations(cone, k)}
        self.faces = sorted(faces, key=lambda face: (-len(face), face))
        self.index = {face: k for k, face in enumerate(self.faces)}
        self.collections = primitive_collections(len(space.rays), faces)
        boundary = [[(self.index[cell], sign) for cell, sign in self.boundary(face)] for face in self.faces]
        self.kernel = ToricGeometry(
            space.rays, self.faces, [self.dimension - len(face) for face in self.faces], boundary
        )
        self._pieces: dict[Twist, list[tuple[Polytope, list[int]]]] = {}
        self._ranks: dict[Twist, list[int]] = {}
        self._contractions: dict[bytes, Any] = {}

    def pieces(self, twist: Twist) -> list[tuple[Polytope, list[int]]]:
        """List the polytopes of characters that have cohomology, each with its Betti numbers."""
        if twist not in self._pieces:
            pieces = []
            for pattern, region in chambers(self.space.rays, self.collections, self.space.divisor(twist)):
                # Cohomology is finite, so an unbounded chamber has none.
                if region.is_bounded() and count_points(polytope := projections(region), 0):
                    betti = self.kernel.betti_numbers(pattern)
                    if any(betti):
                        pieces.append((polytope, betti))
            self._pieces[twist] = pieces
        return self._pieces[twist]

    def ranks(self, twist: Twist) -> list[int]:
        return self._count_classes(twist, min(options.rank_limit, NO_LIMIT))

    def _count_classes(self, twist: Twist, limit: int) -> list[int]:
        if twist in self._ranks:
            return self._ranks[twist]
        counted = [(count_points(polytope, limit), betti) for polytope, betti in self.pieces(twist)]
        ranks = [sum(count * betti[q] for count, betti in counted) for q in range(self.dimension + 1)]
        if sum(ranks) <= limit:
            self._ranks[twist] = ranks
        return ranks

    def register(self, twist: Twist) -> int:
        polytopes = [polytope for polytope, _ in self.pieces(twist)]
        return self.kernel.add_twist(self.space.divisor(twist), polytopes, self._count_classes(twist, NO_LIMIT))

    def basis(self, twist: Twist, q: int) -> list[Class]:
        divisor = self.space.divisor(twist)
        pieces = [
            (polytope, betti[q]) for polytope, betti in self.pieces(twist) if 0 <= q <= self.dimension and betti[q]
        ]
        return [
            (a, k) for polytope, count in pieces for a in self.kernel.monomials(divisor, polytope) for k in range(count)
        ]

    def cells(self, q: int) -> list[Cell]:
        return [face for face in self.faces if len(face) == self.dimension - q]

    def boundary(self, cell: Cell) -> Chain:
        return [(cell[:k] + cell[k + 1 :], (-1) ** k) for k in range(len(cell))]

    def poles(self, cell: Cell) -> list[int]:
        return [ray for ray in range(len(self.space.rays)) if ray not in cell]

    def pole_orders(self, twist: Twist) -> Exponent:
        exponents = [a for q in range(self.dimension + 1) for a, _ in self.basis(twist, q)]
        return tuple(max([0] + [-a[ray] for a in exponents]) for ray in range(len(self.space.rays)))

    def _above(self, twist: Twist, lowest: Exponent) -> list[Polytope]:
        region = above(self.space.rays, [a - low for a, low in zip(self.space.divisor(twist), lowest)])
        return [] if region.is_empty() else [projections(region)]

    def count(self, twist: Twist, lowest: Exponent) -> int:
        return sum(count_points(polytope, min(options.rank_limit, NO_LIMIT)) for polytope in self._above(twist, lowest))

    def monomials(self, twist: Twist, lowest: Exponent) -> list[Exponent]:
        divisor = self.space.divisor(twist)
        return [a for polytope in self._above(twist, lowest) for a in self.kernel.monomials(divisor, polytope)]

    def _contraction(self, exponent: Exponent) -> Any:
        pattern = bytes(k < 0 for k in exponent)
        if pattern not in self._contractions:
            self._contractions[pattern] = self.kernel.contraction(pattern)
        return self._contractions[pattern]

    def include(self, element: Class, q: int) -> Chain:
        return [(self.faces[k], c) for k, c in self._contraction(element[0])[0][q][element[1]]]

    def project(self, exponent: Exponent, cell: Cell) -> list[tuple[int, int]]:
        return list(self._contraction(exponent)[1][self.index[cell]])

    def homotopy(self, exponent: Exponent, cell: Cell) -> Chain:
        return [(self.faces[k], c) for k, c in self._contraction(exponent)[2][self.index[cell]]]
