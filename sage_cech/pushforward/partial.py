"""Pushing down some of the factors."""

from __future__ import annotations

from sage_cech.cech.first_page import FirstPage
from sage_cech.complexes.bigraded import Total
from sage_cech.complexes.reduction import Reduction
from sage_cech.graded.cox_ring import CoxRing
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.resolution import free_model
from sage_cech.graded.spaces import ProductSpace, Twist
from sage_cech.kernel.core import SparseMatrix
from sage_cech.pushforward.filtered import Filtered


class PartialImage(ModuleComplex, kind="partial direct image", fields="filtered reduction others"):
    """The direct image over the Cox ring of the other factors. A generator keeps the rest of the twist it came from."""

    def __init__(self, ring: CoxRing, first: FirstPage, others: list[int]) -> None:
        super().__init__(ring, first.top + first.height)
        self.filtered, self.others = Filtered(first), others
        self.reduction = Reduction(Total(self.filtered), "partial direct image")

    def bottom(self, search: bool = False) -> int | None:
        return self.reduction.bottom(search)

    def floor(self) -> int | None:
        return self.reduction.floor()

    def make_twists(self, n: int) -> list[Twist]:
        first, twists = self.filtered.first, []
        for p in self.filtered.columns(n):
            owners = [twist for twist, size in zip(first.source.twists(p), first.sizes(p, n - p)) for _ in range(size)]
            twists += [tuple([owners[i][k] for k in self.others]) for i in self.filtered.rows[n - p].survivors(p)]
        return [twists[i] for i in self.reduction.survivors(n)]

    def make_matrix(self, p: int) -> SparseMatrix:
        return self.reduction.matrix(p)


def partial_image(data: ModuleComplex, factors: tuple[int, ...]) -> PartialImage:
    ring = data.ring
    space = ring.space
    if not isinstance(space, ProductSpace):
        raise ValueError("only a product of projective spaces has factors to push down")
    count, blocks = len(space.dimensions), space.blocks()
    if len(set(factors)) < len(factors) or not all(0 <= k < count for k in factors):
        raise ValueError(f"the factors must be distinct numbers from 0 to {count - 1}, not {list(factors)}")
    others = [k for k in range(count) if k not in factors]
    names = [ring.variable_names()[v] for k in others for v in blocks[k]]
    rest = CoxRing(ring.base_ring(), [space.dimensions[k] for k in others], names)
    pushed = ProductSpace([space.dimensions[k] for k in factors])
    part = pushed, [v for k in factors for v in blocks[k]], list(factors), rest.backend
    return PartialImage(rest, FirstPage(free_model(data), part), others)
