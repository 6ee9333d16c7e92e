"""The entries of pages, as subquotients of the first page."""

from __future__ import annotations

from typing import Any

from sage_cech.arguments import integer
from sage_cech.complexes.homology import Homology
from sage_cech.complexes.homology_module import HomologyModule, classes_of, representatives
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.module import FinitelyPresentedModule
from sage_cech.modules.morphism import element_of, morphism_of


class Entry(HomologyModule, kind="entry", fields="_sequence _place"):
    r"""
    An entry `E_r^{p,q}`, with the maps between it and `E_1^{p,q}`.

    EXAMPLES:

    On the second page of a Koszul complex, `H^0(O(1))` has lost the form `x`::

        sage: from sage_cech import *
        sage: S.<x,y> = CoxRing(QQ, [1])
        sage: E = koszul_complex(S, [x]).twist(1).spectral_sequence()
        sage: entry = E.page(2)[0, 0]
        sage: entry.lift(entry.gen(0))
        (0, 1)
        sage: entry.project(E.page(1)[0, 0].gen(0)) == 0
        True
    """

    def __init__(self, sequence: Any, p: int, q: int, data: Homology) -> None:
        self._sequence, self._place = sequence, (p, q)
        super().__init__(sequence.filtered.backend, data)

    def _first(self) -> Any:
        return self._sequence.page(1).entry(*self._place)

    def _lifts(self, element: Any = None) -> SparseMatrix:
        """Carry an element, or all generators, to the first page."""
        (p, q), cycles = self._place, representatives(self, element)
        if not cycles:
            return self.backend.arithmetic.zero(self._first().ngens(), cycles.ncols)
        lifts: SparseMatrix = self._sequence.filtered.rows[q].include(p, cycles)
        return lifts

    def _from_first_page(self, vectors: SparseMatrix) -> SparseMatrix:
        p, q = self._place
        return classes_of(self, self._sequence.filtered.rows[q].project(p, vectors))

    def lift(self, element: Any) -> Any:
        """Return an element of the first page that represents ``element``."""
        return element_of(self._first(), self._lifts(element))

    def project(self, element: Any) -> Any:
        """Return the class of an element of the first page, which must survive to this one."""
        vector, (p, q) = self._first()(element).column, self._place
        if not vector:
            return self.zero()
        filtered = self._sequence.filtered
        survives = not filtered.first.apply(p, q, vector, 1)
        if survives and self.cycles is not None:
            reduced = filtered.rows[q].project(p, vector)
            span = self.cycles.beside(self.boundaries) if self.cycles.nrows else self.backend.arithmetic.zero(0, 0)
            survives = not span.nrows or not self.backend.outside(span, reduced)
        if not survives:
            raise ValueError("the element does not survive to this page")
        return element_of(self, self._from_first_page(vector))


class FirstEntry(Entry, kind="first entry"):
    r"""
    An entry of the first page: the direct sum of `H^q` of the line bundles in term `p`.

    Each summand has the basis of the context object's ``minimal_cohomology_model``.

    EXAMPLES::

        sage: from sage_cech import *
        sage: entry = GradedModule(CoxRing(ZZ, [1]), [0, 1]).spectral_sequence().page(1)[0, 0]
        sage: entry.canonical_projection(1).matrix()
        [0 1 0]
        [0 0 1]
    """

    def _lifts(self, element: Any = None) -> SparseMatrix:
        return representatives(self, element)

    def _from_first_page(self, vectors: SparseMatrix) -> SparseMatrix:
        return vectors

    def project(self, element: Any) -> Any:
        """Return the element itself."""
        return self(element)

    def _summand(self, k: int) -> tuple[FinitelyPresentedModule, SparseMatrix]:
        offsets = self._sequence.filtered.first.offsets(*self._place)
        if not 0 <= integer(k, "the number of a summand") < len(offsets) - 1:
            raise ValueError(f"there is no summand {k}: term {self._place[0]} has {len(offsets) - 1}")
        arithmetic, rows = self.backend.arithmetic, range(offsets[k], offsets[k + 1])
        return FinitelyPresentedModule(self.backend, arithmetic.zero(len(rows), 0)), arithmetic.identity(
            self.ngens(), rows
        )

    def canonical_injection(self, k: int) -> Any:
        """Return the inclusion of the cohomology of line bundle number ``k``, counted from 0."""
        summand, matrix = self._summand(k)
        return morphism_of(summand, self, matrix)

    def canonical_projection(self, k: int) -> Any:
        """Return the projection to the cohomology of line bundle number ``k``, counted from 0."""
        summand, matrix = self._summand(k)
        return morphism_of(self, summand, matrix.transpose())
