"""The transfer: the first page with its differentials D_1, D_2, ..., a filtered complex of free modules."""

from __future__ import annotations

from functools import lru_cache
from itertools import accumulate

from sage_cech.cech.cells import Cells
from sage_cech.cech.product import ProductCells
from sage_cech.cech.toric import ToricCells
from sage_cech.complexes.bigraded import Bigraded
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.spaces import FanSpace, ProductSpace, Space, Twist
from sage_cech.kernel.core import SparseMatrix, set_threads
from sage_cech.rings.backend import Backend
from sage_cech.settings import options, thread_count


@lru_cache(maxsize=32)
def cells_of(space: Space) -> Cells:
    if isinstance(space, FanSpace):
        return ToricCells(space)
    assert isinstance(space, ProductSpace)
    return ProductCells(space)


def check_size(size: int, what: str = "the first page") -> None:
    if size > options.rank_limit:
        raise ValueError(
            f"{what} has at least {size} generators, more than sage_cech.options.rank_limit = {options.rank_limit}"
        )


class FirstPage(Bigraded, kind="first page", fields="source space fibre coordinates"):
    """
    E_1^{p,q} is H^q of term p of a free complex, with a basis that goes generator by generator.

    By default the whole fibre is pushed down. Otherwise ``part`` gives the factors that are, as a
    space, their variables and their coordinates in a twist, and the ring of the other variables.
    """

    def __init__(self, source: ModuleComplex, part: tuple[Space, list[int], list[int], Backend] | None = None) -> None:
        whole = source.ring.space
        everything = whole, list(range(len(whole.weights))), list(range(len(whole.moduli))), source.ring.base_backend
        self.space, self.fibre, self.coordinates, backend = part or everything
        super().__init__(backend, source.top, self.space.dimension)
        self.source = source
        self._restored()
        if source.size() is not None and (bottom := source.bottom()) is not None:
            for p in range(source.top, bottom - 1, -1):
                self.rank(p, 0)

    def _restored(self) -> None:
        self._ranks: dict[int, list[int]] = {}

    @property
    def cells(self) -> Cells:
        return cells_of(self.space)

    def bottom(self, search: bool = False) -> int | None:
        return self.source.bottom(search)

    def floor(self) -> int | None:
        return self.source.floor()

    def _restrict(self, twist: Twist) -> Twist:
        return tuple([twist[k] for k in self.coordinates])

    def rank(self, p: int, q: int) -> int:
        if p > self.top or not 0 <= q <= self.height:
            return 0
        if p not in self._ranks:
            ranks, cells = [0] * (self.height + 1), self.cells
            for twist, count in self.source.census(p).items():
                ranks = [total + count * rank for total, rank in zip(ranks, cells.ranks(self._restrict(twist)))]
            if any(ranks):
                check_size(sum(ranks) + sum(map(sum, self._ranks.values())))
            self._ranks[p] = ranks
        return self._ranks[p][q]

    def sizes(self, p: int, q: int) -> list[int]:
        """Return the rank that each generator of term p contributes."""
        twists = self.source.twists(p)
        if not self.rank(p, q):
            return [0] * len(twists)
        ranks = {twist: self.cells.ranks(self._restrict(twist))[q] for twist in set(twists)}
        return [ranks[twist] for twist in twists]

    def offsets(self, p: int, q: int) -> list[int]:
        return [0, *accumulate(self.sizes(p, q))]

    def apply(
        self, p: int, q: int, vectors: SparseMatrix | None = None, order: int | None = None
    ) -> dict[int, SparseMatrix]:
        """Return the nonzero images of vectors of E_1^{p,q}, or of its basis, by column; ``order`` bounds r."""
        orders = [r for r in range(1, min(q + 1, order or q + 1) + 1) if self.rank(p + r, q - r + 1)]
        if not orders or not self.rank(p, q) or (vectors is not None and not vectors):
            return {}
        cells, terms = self.cells, []
        for k in range(p, p + orders[-1] + 1):
            twists = self.source.twists(k)
            numbers = {twist: cells.number(self._restrict(twist)) for twist in set(twists)}
            terms.append([numbers[twist] for twist in twists])
        maps = [self.source.matrix(k) for k in range(p, p + orders[-1])]
        set_threads(thread_count())
        images = cells.kernel.transfer(self.backend.arithmetic, self.fibre, p, q, terms, maps, vectors)
        return {p + r: image for r, image in enumerate(images, 1) if image}

    def blocks(self, p: int, q: int, order: int | None = None) -> dict[int, SparseMatrix]:
        return self.apply(p, q, None, order)
