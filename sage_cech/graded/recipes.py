"""
The data behind a graded complex: how to make each term and map, in the kernel's arrays.

A term is the cokernel of ``relations(p)`` on generators with ``twists(p)``. This file has the
complexes that users write down; ``operations`` and ``resolution`` derive others from them.
"""

from __future__ import annotations

import pickle
from collections import Counter
from collections.abc import Callable
from typing import Any

from sage.all import Integer

from sage_cech.arguments import is_sequence
from sage_cech.graded.cox_ring import CoxRing
from sage_cech.graded.spaces import Twist
from sage_cech.kernel.core import SparseMatrix, set_threads
from sage_cech.modules.lazy import LazyComplex
from sage_cech.saving import register, saved_form
from sage_cech.settings import thread_count

Term = tuple[list[Twist], SparseMatrix]


class Recipe(LazyComplex, fields="ring resolved"):
    """A right-bounded complex of finitely presented graded modules; ``resolved`` keeps its free model."""

    def __init__(self, ring: CoxRing, top: int) -> None:
        super().__init__(ring._backend, top)
        self.ring = ring
        self.resolved: Recipe | None = None
        self._restored()

    def _restored(self) -> None:
        self._twists: dict[int, list[Twist]] = {}
        self._matrices: dict[int, SparseMatrix] = {}

    def is_free(self) -> bool | None:
        """Whether no term has relations; None if that shows only as the terms are made."""
        return True

    def is_flat(self) -> bool:
        """Whether the sheaves of all terms are known to be locally free, so that tensor products need no deriving."""
        return bool(self.is_free())

    def model(self) -> Recipe | None:
        """Return a free complex with the same sheaves as cohomology, if one is known without resolving."""
        return None

    def size(self) -> int | None:
        """Estimate the number of terms in all matrices. None means that even the twists need a computation."""
        return None

    def twists(self, p: int) -> list[Twist]:
        if p > self.top:
            return []
        if p not in self._twists:
            self._twists[p] = self.make_twists(p)
        return self._twists[p]

    def census(self, p: int) -> Counter[Twist]:
        """Count the twists. Constructions that multiply ranks do so without listing them."""
        return Counter(self.twists(p))

    def rank(self, n: int) -> int:
        return len(self.twists(n))

    def matrix(self, n: int) -> SparseMatrix:
        if n not in self._matrices:
            self._matrices[n] = self.make_matrix(n) if self.rank(n + 1) and self.rank(n) else self.zero_matrix(n)
        return self._matrices[n]

    def relations(self, p: int) -> SparseMatrix:
        return self.backend.arithmetic.zero(self.rank(p), 0)

    def make_twists(self, p: int) -> list[Twist]:
        raise NotImplementedError

    def make_matrix(self, p: int) -> SparseMatrix:
        raise NotImplementedError

    def augmentation(self, p: int) -> SparseMatrix:
        """For the free model of a complex, return the quasi-isomorphism to the generators of that complex."""
        return self.backend.arithmetic.identity(self.rank(p))

    def check_map(self, p: int, matrix: SparseMatrix, following: SparseMatrix) -> None:
        """Check that map p respects the relations, and that map p + 1 kills its image."""
        set_threads(thread_count())
        check_relations(self, self.relations(p + 1), matrix, self.relations(p), f"map {p}")
        if matrix and following and (square := following * matrix):
            broken = self.backend.needed(self.relations(p + 2), square)
            if broken:
                (i, _), f = min(self.backend.entries(square.select(None, broken[:1])).items())
                raise ValueError(
                    f"not a complex: entry ({i}, {broken[0]}) of map {p + 1} times map {p} is {f}, expected zero"
                )


def check_relations(
    recipe: Recipe, target: SparseMatrix, matrix: SparseMatrix, source: SparseMatrix, what: str
) -> None:
    if source and matrix and (broken := recipe.backend.needed(target, matrix * source)):
        raise ValueError(f"{what} is not well defined: it does not send relation {broken[0]} of its source to zero")


def read_twists(ring: CoxRing, values: Any, what: str) -> list[Twist]:
    """Check a user's list of twists."""
    if not is_sequence(values):
        raise TypeError(f"{what} must be a list of twists, not {values!r}")
    known: dict[Any, Twist] = {}
    twists = []
    for k, value in enumerate(values):
        # Long lists repeat a few tuples. Those of floats are equal to them, and must not pass as known.
        key = value if type(value) is tuple and all(type(d) in (int, Integer) for d in value) else k
        if key not in known:
            known[key] = ring._space.read(value, f"twist {k} of {what}")
        twists.append(known[key])
    return twists


def read_term(ring: CoxRing, value: Any, p: int) -> Term:
    """Check a user's list of twists, or graded module."""
    if not hasattr(value, "_as_term"):
        twists = read_twists(ring, value, f"term {p}")
        return twists, ring._backend.arithmetic.zero(len(twists), 0)
    if value.graded_ring() != ring:
        raise ValueError(f"term {p} is a module over another Cox ring")
    term: Term = value._as_term()
    return term


def read_map(ring: CoxRing, value: Any, source: list[Twist], target: list[Twist], what: str) -> SparseMatrix:
    """Check the shape and the degrees of a user's matrix; None and 0 are the zero map."""
    if value is None or (not hasattr(value, "nrows") and not is_sequence(value) and value == 0):
        value = {}
    matrix = ring._backend.read(value, len(target), len(source), what)
    ring._source_twists(matrix, target, what, source)
    return matrix


class Written(Recipe, kind="written complex", fields="terms maps"):
    """A bounded complex that is given in full."""

    def __init__(self, ring: CoxRing, terms: dict[int, Term], maps: dict[int, SparseMatrix]) -> None:
        self.terms = {p: term for p, term in terms.items() if term[0]}
        self.maps = {p: matrix for p, matrix in maps.items() if matrix}
        super().__init__(ring, max(self.terms, default=0))

    def is_free(self) -> bool:
        return not any(relations for _, relations in self.terms.values())

    def size(self) -> int:
        return sum(map(len, self.maps.values())) + sum(
            len(twists) + len(relations) for twists, relations in self.terms.values()
        )

    def bottom(self, search: bool = False) -> int:
        return min(self.terms, default=0)

    def make_twists(self, p: int) -> list[Twist]:
        return self.terms[p][0] if p in self.terms else []

    def make_matrix(self, p: int) -> SparseMatrix:
        return self.maps[p] if p in self.maps else self.zero_matrix(p)

    def relations(self, p: int) -> SparseMatrix:
        return self.terms[p][1] if p in self.terms else super().relations(p)


class UserFunction:
    """A function that is saved if it can be, and looked up again only when it is next called."""

    def __init__(self, function: Callable[[int], Any] | bytes) -> None:
        self.function = function

    def __call__(self, p: int) -> Any:
        if isinstance(self.function, bytes):
            try:
                self.function = pickle.loads(self.function)
            except (EOFError, AttributeError, ImportError):
                raise ValueError(
                    f"degree {p} had not been computed when this object was saved, and its function could not be saved "
                    "or is not found; define that function at the top level of a module"
                ) from None
        assert callable(self.function)
        return self.function(p)

    def __reduce__(self) -> tuple[Any, ...]:
        try:
            return saved_form(
                "function", self.function if isinstance(self.function, bytes) else pickle.dumps(self.function)
            )
        except (pickle.PicklingError, AttributeError, TypeError):
            return saved_form("function", b"")


class Generated(Recipe, kind="generated complex", fields="term_function map_function check terms maps"):
    """A complex whose terms and maps come from functions. Each is called at most once per degree."""

    def __init__(
        self, ring: CoxRing, top: int, term: Callable[[int], Any], map: Callable[[int], Any], check: bool
    ) -> None:
        super().__init__(ring, top)
        self.term_function, self.map_function, self.check = UserFunction(term), UserFunction(map), check
        self.terms: dict[int, Term] = {}
        self.maps: dict[int, SparseMatrix] = {}

    def is_free(self) -> None:
        return None

    def bottom(self, search: bool = False) -> None:
        return None

    def _term(self, p: int) -> Term:
        if p not in self.terms:
            self.terms[p] = read_term(self.ring, self.term_function(p), p)
        return self.terms[p]

    def make_twists(self, p: int) -> list[Twist]:
        return self._term(p)[0]

    def relations(self, p: int) -> SparseMatrix:
        return self._term(p)[1] if p <= self.top else super().relations(p)

    def make_matrix(self, p: int) -> SparseMatrix:
        if p not in self.maps:
            # Each map is checked against the next, so the ones above come first.
            start = p
            while self.check and start + 1 not in self.maps and self.rank(start + 2):
                start += 1
            for k in range(start, p - 1, -1):
                matrix = read_map(self.ring, self.map_function(k), self.twists(k), self.twists(k + 1), f"map {k}")
                if self.check:
                    self.check_map(k, matrix, self.matrix(k + 1))
                self.maps[k] = matrix
        return self.maps[p]


register("function", UserFunction)
