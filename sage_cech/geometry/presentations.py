"""The sheaves of a subscheme as graded modules. Each also offers a free model where one is known."""

from __future__ import annotations

from itertools import combinations

from sage_cech.geometry.conormal import Conormal, inserted
from sage_cech.geometry.subscheme import Subscheme
from sage_cech.graded.operations import Dual, Tensor, Twisted
from sage_cech.graded.recipes import Recipe, Term, Written
from sage_cech.graded.spaces import Twist
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.presentation import present
from sage_cech.modules.scalars import multiples


class Presented(Recipe, fields="scheme term"):
    """A module whose presentation is computed only if something needs it."""

    def __init__(self, scheme: Subscheme) -> None:
        super().__init__(scheme.ring, 0)
        self.scheme = scheme
        self.term: Term | None = None

    def is_free(self) -> bool:
        return False

    def bottom(self, search: bool = False) -> int:
        return 0

    def present(self) -> Term:
        raise NotImplementedError

    def _term(self) -> Term:
        if self.term is None:
            self.term = self.present()
        return self.term

    def make_twists(self, p: int) -> list[Twist]:
        return [] if p else self._term()[0]

    def relations(self, p: int) -> SparseMatrix:
        return super().relations(p) if p else self._term()[1]

    def _kernel(self, matrix: SparseMatrix) -> SparseMatrix:
        """Return the vectors that a matrix sends to zero on the subscheme."""
        return self.backend.kernel(matrix, multiples(self.scheme.ideal(), matrix.nrows))

    def _subquotient(self, twists: list[Twist], cycles: SparseMatrix, boundaries: SparseMatrix | None = None) -> Term:
        zero = multiples(self.scheme.ideal(), len(twists))
        generators, relations = present(self.backend, cycles, zero.beside(boundaries) if boundaries else zero)
        return self.ring._source_twists(generators, twists, "the generators"), relations

    def _negated(self, twists: list[Twist]) -> list[Twist]:
        return [self.ring._space.negate(d) for d in twists]

    def _euler(self, p: int) -> Conormal:
        """Return the complex of the ambient space, whose map 0 has its p-forms as kernel."""
        return Conormal(Subscheme(self.ring, []), p)


class Functions(Presented, kind="structure sheaf"):
    def size(self) -> int:
        return 1 + len(self.scheme.ideal())

    def present(self) -> Term:
        return [self.ring._space.zero()], self.scheme.ideal()

    def model(self) -> Recipe | None:
        return self.scheme.koszul if self.scheme.is_complete_intersection() else None


class Ideal(Presented, kind="ideal sheaf"):
    def present(self) -> Term:
        return self.scheme.koszul.sources, self.backend.kernel(self.scheme.ideal())

    def model(self) -> Recipe | None:
        if not self.scheme.is_complete_intersection():
            return None
        koszul, zero = self.scheme.koszul, self.backend.arithmetic.zero
        degrees = range(koszul.bottom() + 1, 1)
        terms = {p: (koszul.twists(p - 1), zero(koszul.rank(p - 1), 0)) for p in degrees}
        return Written(self.ring, terms, {p: koszul.matrix(p - 1) for p in degrees[:-1]})


class Forms(Presented, kind="sheaf of differentials", fields="p"):
    def __init__(self, scheme: Subscheme, p: int) -> None:
        super().__init__(scheme)
        self.p = p

    def is_flat(self) -> bool:
        return not self.scheme.equations and self.scheme.has_euler_sequence()

    def present(self) -> Term:
        euler, count = self._euler(self.p), self.ring.ngens()
        smaller = list(combinations(range(count), self.p - 1))
        index = {subset: row for row, subset in enumerate(combinations(range(count), self.p))}
        lower = self._kernel(self._euler(self.p - 1).matrix(0))
        partials, exact = self.backend.entries(self.scheme.jacobian), self.backend.arithmetic.zero(len(index), 0)
        for a in range(len(self.scheme.equations)):
            wedge = {}
            for column, subset in enumerate(smaller):
                for i in range(count):
                    if i not in subset and (a, i) in partials:
                        larger, passed = inserted(subset, i)
                        wedge[index[larger], column] = (-1) ** passed * partials[a, i]
            exact = exact.beside(self.backend.matrix(len(index), len(smaller), wedge) * lower)
        return self._subquotient(euler.twists(0), self._kernel(euler.matrix(0)), exact)

    def model(self) -> Recipe | None:
        return (
            Conormal(self.scheme, self.p)
            if self.scheme.has_euler_sequence() and self.scheme.is_smooth(self.p)
            else None
        )


class Tangents(Presented, kind="tangent sheaf"):
    def is_flat(self) -> bool:
        return not self.scheme.equations and self.scheme.has_euler_sequence()

    def present(self) -> Term:
        if not self.scheme.has_euler_sequence():
            raise NotImplementedError("the tangent sheaf of a singular toric variety needs a base that contains QQ")
        euler = self._euler(1)
        return self._subquotient(
            self._negated(euler.twists(0)), self._kernel(self.scheme.jacobian), euler.matrix(0).transpose()
        )

    def model(self) -> Recipe | None:
        if not self.scheme.has_euler_sequence() or not self.scheme.is_smooth():
            return None
        # The dual over the ambient space is the dual on X times the determinant of the normal bundle, shifted.
        count = len(self.scheme.equations)
        return Twisted(Dual(Conormal(self.scheme, 1)), self.scheme.koszul.twists(-count)[0], count)


class Normals(Presented, kind="normal sheaf"):
    def present(self) -> Term:
        syzygies = self.backend.kernel(self.scheme.ideal())
        return self._subquotient(self._negated(self.scheme.koszul.sources), self._kernel(syzygies.transpose()))

    def model(self) -> Recipe | None:
        if not self.scheme.is_complete_intersection():
            return None
        twists = self._negated(self.scheme.koszul.sources)
        return Tensor(
            self.scheme.koszul, Written(self.ring, {0: (twists, self.backend.arithmetic.zero(len(twists), 0))}, {})
        )
