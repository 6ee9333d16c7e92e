"""The truncated total Čech complex of the paper's truncation theorem. It uses no contraction."""

from __future__ import annotations

from sage_cech.cech.cells import Exponent
from sage_cech.cech.cochain import DoubleComplex, Key
from sage_cech.cech.first_page import check_size
from sage_cech.complexes.cochain_complex import CochainComplex
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.kernel.core import SparseMatrix


class Truncation(CochainComplex, kind="truncation", fields="source low"):
    """The cochains of the terms from ``low`` on whose poles are no worse than those of any cohomology class."""

    def __init__(self, source: ModuleComplex, low: int) -> None:
        super().__init__(source.ring.base_backend, source.top + source.ring.space.dimension)
        self.source, self.low = source, low
        self._restored()

    def _restored(self) -> None:
        self._bases: dict[int, list[Key]] = {}
        self._prepared: tuple[DoubleComplex, Exponent] | None = None

    def bottom(self, search: bool = False) -> int:
        return self.low

    def _prepare(self) -> tuple[DoubleComplex, Exponent]:
        if self._prepared is None:
            double = DoubleComplex(self.source)
            twists = {twist for p in range(self.low, self.source.top + 1) for twist in self.source.census(p)}
            check_size(sum(sum(double.cells.ranks(twist)) for twist in twists))
            orders = [double.cells.pole_orders(twist) for twist in twists]
            self._prepared = double, tuple(map(max, zip(*orders)))
        return self._prepared

    def basis(self, n: int) -> list[Key]:
        if n not in self._bases:
            double, orders = self._prepare()
            columns = range(max(self.low, n - double.cells.dimension), min(n, self.source.top) + 1)
            counts = ((p, twist, count) for p in columns for twist, count in self.source.census(p).items())
            check_size(
                sum(count * double.cells.strand_size(twist, orders, n - p) for p, twist, count in counts),
                "a truncated Cech complex",
            )
            basis: list[Key] = []
            for p in columns:
                twists = self.source.twists(p)
                strands = {twist: double.cells.strand(twist, orders, n - p) for twist in set(twists)}
                basis += [(p, j, cell, a) for j, twist in enumerate(twists) for cell, a in strands[twist]]
            self._bases[n] = basis
        return self._bases[n]

    def rank(self, n: int) -> int:
        return len(self.basis(n))

    def matrix(self, n: int) -> SparseMatrix:
        double, one = self._prepare()[0], self.backend.ring.one()
        index = {key: i for i, key in enumerate(self.basis(n + 1))}
        entries = {
            (index[image], j): c for j, key in enumerate(self.basis(n)) for image, c in double.total({key: one}).items()
        }
        return self.backend.matrix(len(index), self.rank(n), entries)
