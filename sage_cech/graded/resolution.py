"""Free complexes that are quasi-isomorphic to complexes of modules, computed as far as they are asked for."""

from __future__ import annotations

from sage_cech.graded.operations import Derived, DirectSum, Tensor, Twisted
from sage_cech.graded.recipes import Recipe
from sage_cech.graded.spaces import Twist
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.lazy import Reduction
from sage_cech.settings import stage

# The twists of a term, its differential, its augmentation, and the syzygies of that differential if known.
Level = tuple[list[Twist], SparseMatrix, SparseMatrix, SparseMatrix | None]


class Resolution(Recipe, kind="resolution", fields="source start levels"):
    """
    A free complex P with a surjective quasi-isomorphism to a complex M of modules.

    P equals M down to the first term with relations, ``start``. Each term below that covers the pairs
    of an element of M and a cycle of P with the same image in M. Below M this is a plain resolution.
    ``levels[k]`` is the term in degree start - 1 - k.
    """

    def __init__(self, source: Recipe) -> None:
        super().__init__(source.ring, source.top)
        self.source = source
        self.start: int | None = None
        self.levels: list[Level] = []

    def floor(self) -> int | None:
        return self.source.floor()

    def bottom(self, search: bool = False) -> int | None:
        low, bound = self.source.bottom(search), self.backend.resolution_bound()
        if low is None:
            return None
        if bound is not None:
            return low - bound
        for k in range(1, len(self.backend.affine.images) + 4 if search else 0):
            if not self.rank(low - k):
                return low - k + 1
        return None

    def _level(self, p: int) -> Level | None:
        """Return the data of a term, or None if it is that of the source."""
        if self.start is None:
            self.start = next((k for k in range(self.top, p, -1) if self.source.relations(k)), None)
        if self.start is None or p >= self.start:
            return None
        low = self.source.bottom()
        with stage("resolution", max(0, self.start - p - len(self.levels))) as report:
            while (k := self.start - 1 - len(self.levels)) >= p:
                if low is not None and k + 1 < low and not self.rank(k + 1):
                    nothing = self.backend.arithmetic.zero(0, 0)
                    return [], nothing, nothing, None
                report(f"degree {k}, after rank {self.rank(k + 1)}")
                self.levels += self._cover(k) if low is None or k >= low else self._continue(k, p, low)
        return self.levels[self.start - 1 - p]

    def _pairs(self, p: int) -> SparseMatrix:
        """Return generators of the pairs that term p must cover, as columns (element of M, cycle of P)."""
        source, arithmetic = self.source, self.backend.arithmetic
        relations, differential = source.relations(p + 1), self.matrix(p + 1)
        m, n, rows = source.rank(p), self.rank(p + 1), differential.nrows
        if p + 1 == self.start and not differential:
            return arithmetic.assemble(m + n, m + relations.ncols, [(arithmetic.identity(m), 0, 0), (source.matrix(p), m, 0), (relations, m, m)])
        blocks = [(differential, 0, m), (source.matrix(p), rows, 0), (self.augmentation(p + 1), rows, m, -1)]
        height = rows + relations.nrows
        return self.backend.kernel(
            arithmetic.assemble(height, m + n, blocks), arithmetic.assemble(height, relations.ncols, [(relations, rows, 0)])
        )

    def _cover(self, p: int) -> list[Level]:
        pairs, m = self._pairs(p), self.source.rank(p)
        pairs = pairs.select(None, self.backend.cancel(self.backend.kernel(pairs))[0])
        twists = self.ring._source_twists(pairs, self.source.twists(p) + self.twists(p + 1), "a syzygy matrix")
        return [(twists, pairs.select(range(m, pairs.nrows)), pairs.select(range(m)), None)]

    def _continue(self, p: int, wanted: int, low: int) -> list[Level]:
        """Resolve below the source, from degree p on."""
        backend, done = self.backend, self.levels[len(self.levels) - (low - 1 - p) :]
        if backend.resolution_bound() is not None:
            # Starting again with twice the length beats a Gröbner basis of the last syzygies.
            length = max(low - wanted, 2 * len(done))
            maps = backend.schreyer(self._pairs(low - 1), length)
            if len(maps) >= len(done) and all(_equal(level[1], new) for level, new in zip(done, maps)):
                maps, length = maps[len(done) :], length - len(done)
            else:
                maps = backend.schreyer(backend.kernel(self.matrix(p + 1)), length)
            if len(maps) < length:
                maps.append(backend.arithmetic.zero(maps[-1].ncols if maps else self.rank(p + 1), 0))
            steps: list[tuple[SparseMatrix, SparseMatrix | None]] = [(matrix, None) for matrix in maps]
        else:
            cycles = done[-1][3] if done and done[-1][3] is not None else self._pairs(p)
            kept, following = backend.cancel(backend.kernel(cycles))
            steps = [(cycles.select(None, kept), following)]
        levels: list[Level] = []
        twists = self.twists(p + 1)
        for matrix, syzygies in steps:
            twists = self.ring._source_twists(matrix, twists, "a syzygy matrix")
            levels.append((twists, matrix, backend.arithmetic.zero(0, matrix.ncols), syzygies))
        return levels

    def make_twists(self, p: int) -> list[Twist]:
        level = self._level(p)
        return self.source.twists(p) if level is None else level[0]

    def make_matrix(self, p: int) -> SparseMatrix:
        level = self._level(p)
        return self.source.matrix(p) if level is None else level[1]

    def augmentation(self, p: int) -> SparseMatrix:
        level = self._level(p)
        return super().augmentation(p) if level is None else level[2]


def _equal(a: SparseMatrix, b: SparseMatrix) -> bool:
    return (a.nrows, a.ncols) == (b.nrows, b.ncols) and not a - b


class Minimized(Recipe, kind="minimized complex", fields="source reduction"):
    """A free complex with its units cancelled. Over a field this makes a resolution minimal."""

    def __init__(self, source: Recipe) -> None:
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


class Opaque(Twisted, kind="opaque complex"):
    """A complex that is resolved as it stands. A model has no map to its complex, so morphisms need this."""

    def __init__(self, original: Recipe) -> None:
        super().__init__(original, original.ring._space.zero(), 0)


def _parts_with_own_models(recipe: Recipe) -> list[Recipe]:
    """Return the parts, if the same operation on their free models gives a free model of the whole."""
    if isinstance(recipe, Tensor) and not any(part.is_flat() for part in recipe.parts):
        return []
    return recipe.parts if type(recipe) in (Twisted, DirectSum, Tensor) and isinstance(recipe, Derived) else []


def has_model(recipe: Recipe) -> bool:
    """Whether the free model lacks an augmentation."""
    if isinstance(recipe, Tensor) and not any(part.is_free() for part in recipe.parts):
        return bool(_parts_with_own_models(recipe))
    return recipe.model() is not None or any(map(has_model, _parts_with_own_models(recipe)))


def free_model(recipe: Recipe) -> Recipe:
    """Return the free complex that stands for a complex. Twists and sums of a module share its resolution."""
    if recipe.is_free():
        return recipe
    if recipe.resolved is None:
        recipe.resolved = _resolve(recipe)
    return recipe.resolved


def _resolve(recipe: Recipe) -> Recipe:
    parts = [free_model(part) for part in _parts_with_own_models(recipe)]
    if not parts:
        return recipe.model() or (Resolution(recipe) if recipe.is_free() is None else Minimized(Resolution(recipe)))
    if isinstance(recipe, Twisted):
        return Twisted(parts[0], recipe.twist, recipe.shift)
    return DirectSum(parts) if isinstance(recipe, DirectSum) else Tensor(*parts)
