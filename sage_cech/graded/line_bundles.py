"""
Complexes of line bundles on a subscheme X, and their free models.

The matrices are lifted to the Cox ring, where the square of the differential d lies in the ideal of X.
Let K be the Koszul algebra of the equations, with a generator k_A for each set A of them. Homotopies
t_A, of degree 1 + #A, correct d to a differential

    D = d_K + d + sum_A k_A t_A

on K (x) L. On a complete intersection this semi-free K-module is a free model of L. Shifts, sums,
tensor products, duals and powers act on each t_A as they do on d, so they need no Gröbner basis.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import combinations

from sage_cech.graded.degrees import source_twists
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.operations import Derived, DirectSum, Dual, Placed, Tensor, Twisted, free_complex
from sage_cech.graded.resolution import free_model
from sage_cech.graded.spaces import Twist
from sage_cech.graded.structure_sheaf import StructureSheaf
from sage_cech.graded.subscheme import Subscheme
from sage_cech.kernel.core import SparseMatrix
from sage_cech.rings.scalars import matrix_terms, multiples

Subset = tuple[int, ...]  # Increasing numbers of equations.
Homotopies = dict[Subset, SparseMatrix]  # The nonzero t_A on one term.


def parity_sign(exponent: int) -> int:
    return -1 if exponent % 2 else 1


def koszul_product(first: Subset, second: Subset) -> tuple[int, Subset]:
    """Multiply two generators of the Koszul algebra: return a sign, or zero, and a generator."""
    if not set(first).isdisjoint(second):
        return 0, ()
    return parity_sign(sum(a > b for a in first for b in second)), tuple(sorted(first + second))


class Lifted(Derived, kind="lifted complex"):
    """The generators and matrices of a complex without its relations. The square of its differential may not vanish."""

    def __init__(self, original: ModuleComplex) -> None:
        super().__init__([original], original.top)

    def is_free(self) -> bool:
        return True

    def is_flat(self) -> bool:
        return True

    def bottom(self, search: bool = False) -> int | None:
        return self.parts[0].bottom(search)

    def census(self, p: int) -> Counter[Twist]:
        return self.parts[0].census(p)

    def make_twists(self, p: int) -> list[Twist]:
        return self.parts[0].twists(p)

    def make_matrix(self, p: int) -> SparseMatrix:
        return self.parts[0].matrix(p)


class LineBundles(ModuleComplex, fields="scheme"):
    """A complex whose terms are sums of twists of the structure sheaf of ``scheme``."""

    def __init__(self, scheme: Subscheme, top: int) -> None:
        super().__init__(scheme.ring, top)
        self.scheme = scheme

    def is_free(self) -> bool:
        return not self.scheme.count

    def relations(self, p: int) -> SparseMatrix:
        return multiples(self.scheme.ideal(), self.rank(p))

    def is_lifted(self) -> bool:
        """Whether the matrices are known to compose to zero on the ambient space, so that all homotopies vanish."""
        raise NotImplementedError

    def has_homotopies(self) -> bool:
        """Whether homotopies were found. They exist if the equations are a regular sequence in the Cox ring."""
        raise NotImplementedError

    def homotopies(self, p: int) -> Homotopies:
        raise NotImplementedError

    def model(self) -> ModuleComplex | None:
        if self.is_free():
            return self
        if self.bottom() is not None and self.scheme.is_complete_intersection() and self.has_homotopies():
            return KoszulModel(self)
        if self.is_lifted():
            functions = self.scheme.kept("structure sheaf", lambda: StructureSheaf(self.scheme))
            return Tensor(Lifted(self), free_model(functions))
        return None


class LiftedLineBundles(LineBundles, fields="lift"):
    """Line bundles with the twists and the matrices of the complex ``lift``, whose relations play no part."""

    def __init__(self, lift: ModuleComplex, scheme: Subscheme) -> None:
        super().__init__(scheme, lift.top)
        self.lift = lift

    def bottom(self, search: bool = False) -> int | None:
        return self.lift.bottom(search)

    def size(self) -> int | None:
        return self.lift.size()

    def census(self, p: int) -> Counter[Twist]:
        return self.lift.census(p)

    def make_twists(self, p: int) -> list[Twist]:
        return self.lift.twists(p)

    def make_matrix(self, p: int) -> SparseMatrix:
        return self.lift.matrix(p)


class GivenLineBundles(LiftedLineBundles, kind="line bundles", fields="found obstructed"):
    """Matrices that compose to zero modulo the equations. Homotopies that are not given are solved for."""

    def __init__(self, lift: ModuleComplex, scheme: Subscheme, homotopies: dict[int, Homotopies] | None = None) -> None:
        super().__init__(lift, scheme)
        self.found = homotopies
        self.obstructed = False

    def is_lifted(self) -> bool:
        if not self.scheme.count:
            return True
        if self.found is not None:
            return not any(self.found.values())
        bottom = self.bottom()
        if bottom is None:
            return False
        return not any(self.matrix(p + 1) * self.matrix(p) for p in range(bottom, self.top - 1))

    def has_homotopies(self) -> bool:
        if self.found is None and not self.obstructed:
            self.found = {} if self.is_lifted() else _solve_homotopies(self)
            self.obstructed = self.found is None
        return not self.obstructed

    def homotopies(self, p: int) -> Homotopies:
        return self.found.get(p, {}) if self.has_homotopies() and self.found else {}


def _solve_homotopies(lines: LineBundles) -> dict[int, Homotopies] | None:
    """Make D square to zero, for sets of equations of one size after another."""
    degrees = lines.degrees("a free model")
    found: dict[int, Homotopies] = {p: {(): lines.matrix(p)} for p in degrees}
    for size in range(min(len(degrees) - 2, lines.scheme.count + 1)):
        for p in degrees[: -size - 2]:
            solved = _divide_by_koszul(lines.scheme, size, _square(found, p, size))
            if solved is None:
                return None
            for subset, matrix in solved.items():
                sources = lines.twists(p)
                for a in subset:
                    sources = [lines.ring.space.add(d, lines.scheme.koszul.sources[a], -1) for d in sources]
                source_twists(lines.ring, matrix, lines.twists(p + size + 2), "a homotopy", sources)
            found[p].update(solved)
    return {p: {subset: t for subset, t in operators.items() if subset} for p, operators in found.items()}


def _square(operators: dict[int, Homotopies], p: int, size: int) -> Homotopies:
    """Return the coefficients of the k_C of one size in the square of d + sum_A k_A t_A, on term p."""
    square: Homotopies = {}
    for first, inner in operators[p].items():
        for second, outer in operators.get(p + 1 + len(first), {}).items():
            sign, union = koszul_product(first, second)
            if sign and len(union) == size:
                term = outer * inner if sign == parity_sign(len(first)) else -(outer * inner)
                square[union] = square[union] + term if union in square else term
    return {subset: matrix for subset, matrix in square.items() if matrix}


def _divide_by_koszul(scheme: Subscheme, size: int, cycle: Homotopies) -> Homotopies | None:
    """Solve d_K (sum_A k_A t_A) = - sum_C k_C cycle[C], entry by entry."""
    if not cycle:
        return {}
    if size == scheme.count:
        return None
    backend, shape = scheme.ring.backend, next(iter(cycle.values()))
    rows = {subset: i for i, subset in enumerate(combinations(range(scheme.count), size))}
    columns: dict[tuple[int, int], int] = {}
    entries = {}
    for subset, matrix in cycle.items():
        for place, terms in matrix_terms(-matrix).items():
            entries[rows[subset], columns.setdefault(place, len(columns))] = terms
    flattened = backend.arithmetic.matrix(len(rows), len(columns), entries, list)
    solution = backend.lift(scheme.koszul.matrix(-size - 1), flattened)
    if solution is None:
        return None
    subsets, places = list(combinations(range(scheme.count), size + 1)), list(columns)
    parts: dict[Subset, dict[tuple[int, int], object]] = defaultdict(dict)
    for (i, j), terms in matrix_terms(solution).items():
        parts[subsets[i]][places[j]] = terms
    return {subset: backend.arithmetic.matrix(shape.nrows, shape.ncols, part, list) for subset, part in parts.items()}


class DerivedLineBundles(LiftedLineBundles, fields="parts"):
    """The result of an operation, whose homotopies come from those of its parts."""

    def __init__(self, lift: ModuleComplex, parts: list[LineBundles]) -> None:
        super().__init__(lift, parts[0].scheme)
        self.parts = parts

    def is_lifted(self) -> bool:
        return all(part.is_lifted() for part in self.parts)

    def has_homotopies(self) -> bool:
        return all(part.has_homotopies() for part in self.parts)

    def _assembled(self, p: int, blocks: Iterable[tuple[Subset, Placed]]) -> Homotopies:
        grouped: dict[Subset, list[Placed]] = defaultdict(list)
        for subset, block in blocks:
            grouped[subset].append(block)
        return {
            subset: self.backend.arithmetic.assemble(self.rank(p + 1 + len(subset)), self.rank(p), placed)
            for subset, placed in grouped.items()
        }


class TwistedLineBundles(DerivedLineBundles, kind="twisted line bundles", fields="shift"):
    def __init__(self, original: LineBundles, twist: Twist, shift: int) -> None:
        super().__init__(Twisted(original, twist, shift), [original])
        self.shift = shift

    def homotopies(self, p: int) -> Homotopies:
        original = self.parts[0].homotopies(p + self.shift)
        return {subset: -t if self.shift * (1 + len(subset)) % 2 else t for subset, t in original.items()}


def shifted(lines: LineBundles, shift: int) -> LineBundles:
    return TwistedLineBundles(lines, lines.ring.space.zero(), shift) if shift else lines


class SumOfLineBundles(DerivedLineBundles, kind="sum of line bundles"):
    def __init__(self, parts: list[LineBundles]) -> None:
        super().__init__(DirectSum(list(parts)), parts)

    def homotopies(self, p: int) -> Homotopies:
        def start(k: int, degree: int) -> int:
            return sum(part.rank(degree) for part in self.parts[:k])

        blocks = []
        for k, part in enumerate(self.parts):
            for subset, t in part.homotopies(p).items():
                blocks.append((subset, Placed(t, start(k, p + 1 + len(subset)), start(k, p))))
        return self._assembled(p, blocks)


class ProductOfLineBundles(DerivedLineBundles, kind="product of line bundles"):
    """The tensor product over the subscheme."""

    lift: Tensor

    def __init__(self, left: LineBundles, right: LineBundles) -> None:
        super().__init__(Tensor(left, right), [left, right])

    def homotopies(self, p: int) -> Homotopies:
        left, right = self.parts
        blocks = []
        for a, source in self.lift.blocks(p).items():
            for subset, t in left.homotopies(a).items():
                step = 1 + len(subset)
                row = self.lift.blocks(p + step)[a + step].start
                blocks.append((subset, Placed(t, row, source.start, after=source.right_rank)))
            for subset, t in right.homotopies(p - a).items():
                step = 1 + len(subset)
                row = self.lift.blocks(p + step)[a].start
                blocks.append((subset, Placed(t, row, source.start, parity_sign(a * step), before=source.left_rank)))
        return self._assembled(p, blocks)


class DualOfLineBundles(DerivedLineBundles, kind="dual of line bundles"):
    """The dual over the subscheme."""

    def __init__(self, original: LineBundles) -> None:
        super().__init__(Dual(original), [original])

    def homotopies(self, p: int) -> Homotopies:
        found = {}
        for q in range(p + 2, self.top + 1):
            # Koszul's rule gives -(-1)^(p (q - p)). The factors (-1)^(n (n + 1) / 2) on the terms
            # turn that into +1 for the differential, which is the plain transpose.
            sign = -parity_sign(p * (q - p) + p * (p + 1) // 2 + q * (q + 1) // 2)
            for subset, t in self.parts[0].homotopies(-q).items():
                if 1 + len(subset) == q - p:
                    found[subset] = t.transpose() if sign == 1 else -t.transpose()
        return found


def sum_of_twists(scheme: Subscheme, twists: list[Twist]) -> LineBundles:
    """Return a sum of line bundles, in degree 0."""
    return GivenLineBundles(free_complex(scheme.ring, {0: twists}, {}), scheme)


class KoszulModel(ModuleComplex, kind="Koszul model", fields="lines product"):
    """The complex K (x) L with the differential D, in the basis of the plain tensor product."""

    def __init__(self, lines: LineBundles) -> None:
        super().__init__(lines.ring, lines.top)
        self.lines, self.product = lines, Tensor(lines.scheme.koszul, Lifted(lines))

    def bottom(self, search: bool = False) -> int | None:
        return self.product.bottom(search)

    def floor(self) -> int | None:
        return self.lines.floor()

    def size(self) -> int | None:
        return self.product.size()

    def census(self, p: int) -> Counter[Twist]:
        return self.product.census(p)

    def make_twists(self, p: int) -> list[Twist]:
        return self.product.twists(p)

    def make_matrix(self, p: int) -> SparseMatrix:
        equations = range(self.lines.scheme.count)
        placed = [Placed(self.product.make_matrix(p), 0, 0)]
        targets = self.product.blocks(p + 1)
        for a, source in self.product.blocks(p).items():
            for subset, t in self.lines.homotopies(p - a).items():
                if (target := targets.get(a - len(subset))) is None:
                    continue
                positions = {larger: i for i, larger in enumerate(combinations(equations, len(subset) - a))}
                for j, factor in enumerate(combinations(equations, -a)):
                    sign, union = koszul_product(factor, subset)
                    if sign:
                        row, column = target.start + positions[union] * t.nrows, source.start + j * t.ncols
                        placed.append(Placed(t, row, column, sign * parity_sign(a)))
        return self.backend.arithmetic.assemble(self.rank(p + 1), self.rank(p), placed)

    def augmentation(self, p: int) -> SparseMatrix:
        """Project onto the part without a factor from K, which comes last."""
        size = self.rank(p)
        return self.backend.arithmetic.identity(size).select(range(size - self.lines.rank(p), size))
