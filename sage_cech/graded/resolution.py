"""Free complexes that are quasi-isomorphic to complexes of modules, computed as far as they are asked for."""

from __future__ import annotations

from sage_cech.complexes.reduction import Reduction
from sage_cech.graded.degrees import source_twists
from sage_cech.graded.module_complex import GivenComplex, ModuleComplex
from sage_cech.graded.operations import Derived, DirectSum, Tensor, Twisted, combined
from sage_cech.graded.spaces import Twist
from sage_cech.kernel.core import SparseMatrix
from sage_cech.settings import stage

# The twists of a term, its differential, and the syzygies of that differential if they are known.
Level = tuple[list[Twist], SparseMatrix, SparseMatrix | None]


class Resolution(ModuleComplex, kind="resolution", fields="source levels"):
    """A free resolution of term ``top`` of a complex. ``levels[k]`` is the term in degree top - 1 - k."""

    def __init__(self, source: ModuleComplex, top: int) -> None:
        super().__init__(source.ring, top)
        self.source = source
        self.levels: list[Level] = []

    def floor(self) -> int:
        return self.top

    def bottom(self, search: bool = False) -> int | None:
        bound = self.backend.resolution_bound()
        if bound is not None:
            return self.top - bound
        depths = range(1, len(self.backend.affine.images) + 4 if search else 0)
        return next((self.top - k + 1 for k in depths if not self.rank(self.top - k)), None)

    def _level(self, p: int) -> Level:
        length, bound = self.top - p, self.backend.resolution_bound()
        with stage("resolution", max(0, length - len(self.levels))) as report:
            while len(self.levels) < length and (
                twists := self.levels[-1][0] if self.levels else self.twists(self.top)
            ):
                report(f"step {len(self.levels) + 1}, after rank {len(twists)}")
                levels: list[Level] = []
                for matrix, syzygies in self._schreyer(length, bound) if bound else self._one_step():
                    twists = source_twists(self.ring, matrix, twists, "a syzygy matrix")
                    levels.append((twists, matrix, syzygies))
                self.levels += levels
        return self.levels[length - 1] if length <= len(self.levels) else ([], self.backend.arithmetic.zero(0, 0), None)

    def _cycles(self) -> SparseMatrix:
        """Return generators of what the next term must cover."""
        if not self.levels:
            return self.source.relations(self.top).trimmed()
        _, matrix, syzygies = self.levels[-1]
        return self.backend.kernel(matrix) if syzygies is None else syzygies

    def _one_step(self) -> list[tuple[SparseMatrix, SparseMatrix | None]]:
        """Look one step ahead: a unit among the next syzygies shows a generator that is not needed."""
        cycles = self._cycles()
        kept, following = self.backend.cancel(self.backend.kernel(cycles))
        return [(cycles.select(None, kept), following)]

    def _schreyer(self, length: int, bound: int) -> list[tuple[SparseMatrix, SparseMatrix | None]]:
        # Starting again with twice the length beats a Gröbner basis of the last syzygies.
        done, length = len(self.levels), max(length, 2 * len(self.levels))
        if length < bound <= 2 * length:
            length = bound  # Past the middle the terms shrink, so the rest costs less than starting again.
        maps = self.backend.schreyer(self.source.relations(self.top), length)
        if len(maps) >= done and all(_equal(level[1], new) for level, new in zip(self.levels, maps)):
            maps = maps[done:]
        else:
            maps = self.backend.schreyer(self._cycles(), length - done)
        if done + len(maps) < length:
            maps.append(self.backend.arithmetic.zero(maps[-1].ncols if maps else self.rank(self.top - done), 0))
        return [(matrix, None) for matrix in maps]

    def make_twists(self, p: int) -> list[Twist]:
        return self.source.twists(p) if p == self.top else self._level(p)[0]

    def make_matrix(self, p: int) -> SparseMatrix:
        return self._level(p)[1]

    def augmentation(self, p: int) -> SparseMatrix:
        return super().augmentation(p) if p == self.top else self.backend.arithmetic.zero(0, self.rank(p))


def _equal(a: SparseMatrix, b: SparseMatrix) -> bool:
    return (a.nrows, a.ncols) == (b.nrows, b.ncols) and not a - b


class Minimized(ModuleComplex, kind="minimized complex", fields="source reduction"):
    """A free complex with its units cancelled. Over a field this makes a resolution minimal."""

    def __init__(self, source: ModuleComplex) -> None:
        super().__init__(source.ring, source.top)
        self.source, self.reduction = source, Reduction(source, "minimal resolution")

    def floor(self) -> int | None:
        return self.source.floor()

    def bottom(self, search: bool = False) -> int | None:
        return self.source.bottom(search)

    def make_twists(self, p: int) -> list[Twist]:
        self.source.twists(p - 1)
        twists = self.source.twists(p)
        return [twists[i] for i in self.reduction.survivors(p)]

    def make_matrix(self, p: int) -> SparseMatrix:
        return self.reduction.matrix(p)

    def augmentation(self, p: int) -> SparseMatrix:
        return self.source.augmentation(p) * self.reduction.include(p, super().augmentation(p))


class TotalResolution(ModuleComplex, kind="total resolution", fields="source columns blocks"):
    """
    The resolutions of all terms of a complex, joined into one free complex (Wall's construction).

    Term n has the terms n of the resolutions of the modules n, n + 1, ..., in that order. The block
    from the resolution of module p to that of module p + 1 lifts the differential. The blocks that go
    further are the homotopies that make the square zero.
    """

    def __init__(self, source: ModuleComplex) -> None:
        super().__init__(source.ring, source.top)
        self.source = source
        self.columns: dict[int, ModuleComplex] = {}
        self.blocks: dict[tuple[int, int, int], SparseMatrix] = {}

    def floor(self) -> int | None:
        return self.source.floor()

    def bottom(self, search: bool = False) -> int | None:
        low = self.source.bottom(search)
        bound = self.backend.resolution_bound()
        if low is None or bound is not None:
            return combined(lambda known: known[0] - known[1], [low, bound])
        return combined(min, (self._column(p).bottom(search) for p in range(low, self.top + 1))) if search else None

    def _column(self, p: int) -> ModuleComplex:
        if p not in self.columns:
            self.columns[p] = free_model(
                GivenComplex(self.ring, {p: (self.source.twists(p), self.source.relations(p))}, {})
            )
        return self.columns[p]

    def _starts(self, n: int) -> dict[int, int]:
        """Map each module that contributes to term n to its first generator there."""
        starts, total = {}, 0
        for p in range(n, self.top + 1):
            if rank := self._column(p).rank(n):
                starts[p], total = total, total + rank
        return starts

    def make_twists(self, n: int) -> list[Twist]:
        return [twist for p in self._starts(n) for twist in self._column(p).twists(n)]

    def make_matrix(self, n: int) -> SparseMatrix:
        rows = self._starts(n + 1)
        placed = [
            (self._block(n, p, q), row, column)
            for p, column in self._starts(n).items()
            for q, row in rows.items()
            if q >= p
        ]
        return self.backend.arithmetic.assemble(self.rank(n + 1), self.rank(n), placed)

    def _block(self, n: int, p: int, q: int) -> SparseMatrix:
        """Return the map from term n of the resolution of module p to term n + 1 of that of module q."""
        source, target, backend = self._column(p), self._column(q), self.backend
        if p == q:
            return source.matrix(n)
        if not source.rank(n) or not target.rank(n + 1):
            return backend.arithmetic.zero(target.rank(n + 1), source.rank(n))
        if (n, p, q) not in self.blocks:
            if q == n + 1:
                image, generators = self.source.matrix(p) * source.augmentation(p), target.augmentation(q)
                block = (
                    image
                    if generators.nrows == generators.ncols
                    else backend.divide(generators, image, self.source.relations(q))
                )
            else:
                paths = [self._block(n + 1, k, q) * self._block(n, p, k) for k in range(p, q)]
                block = backend.divide(target.matrix(n + 1), -sum(paths[1:], paths[0]))
            source_twists(self.ring, block, target.twists(n + 1), "a lifted map", source.twists(n))
            self.blocks[n, p, q] = block
        return self.blocks[n, p, q]

    def augmentation(self, p: int) -> SparseMatrix:
        return self.backend.arithmetic.assemble(
            self.source.rank(p), self.rank(p), [(self._column(p).augmentation(p), 0, 0)]
        )


class DirectlyResolved(Twisted, kind="opaque complex"):
    """A complex that is resolved as it stands. A model has no map to its complex, so morphisms need this."""

    def __init__(self, original: ModuleComplex) -> None:
        super().__init__(original, original.ring.space.zero(), 0)


def _parts_with_own_models(data: ModuleComplex) -> list[ModuleComplex]:
    """Return the parts, if the same operation on their free models gives a free model of the whole."""
    if isinstance(data, Tensor) and not any(part.is_flat() for part in data.parts):
        return []
    return data.parts if type(data) in (Twisted, DirectSum, Tensor) and isinstance(data, Derived) else []


def has_model(data: ModuleComplex) -> bool:
    """Whether the free model lacks an augmentation."""
    if isinstance(data, Tensor) and not any(part.is_free() for part in data.parts):
        return bool(_parts_with_own_models(data))
    return data.model() is not None or any(map(has_model, _parts_with_own_models(data)))


def free_model(data: ModuleComplex) -> ModuleComplex:
    """Return the free complex that stands for a complex. Twists and sums of a module share its resolution."""
    if data.is_free():
        return data
    if data.resolved is None:
        data.resolved = _resolve(data)
    return data.resolved


def _resolve(data: ModuleComplex) -> ModuleComplex:
    parts = [free_model(part) for part in _parts_with_own_models(data)]
    if not parts:
        return data.model() or _resolution(data)
    if isinstance(data, Twisted):
        return Twisted(parts[0], data.twist, data.shift)
    return DirectSum(parts) if isinstance(data, DirectSum) else Tensor(*parts)


def _resolution(data: ModuleComplex) -> ModuleComplex:
    if data.bottom() == data.top:
        return Minimized(Resolution(data, data.top))
    # A complex that may well be free keeps its units, and so its first page.
    return TotalResolution(data) if data.is_free() is None else Minimized(TotalResolution(data))
