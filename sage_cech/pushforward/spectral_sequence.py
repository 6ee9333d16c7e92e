"""The Čech spectral sequence of a free complex."""

from __future__ import annotations

from typing import Any

from sage.all import oo
from sage.rings.infinity import PlusInfinity

from sage_cech.arguments import integer
from sage_cech.cech.context import Context, context_object
from sage_cech.graded.complex import GradedComplex
from sage_cech.graded.cox_ring import CoxRing, check_cox_ring
from sage_cech.graded.engine import provides
from sage_cech.graded.recipes import Generated
from sage_cech.pushforward.entry import Entry, FirstEntry
from sage_cech.pushforward.filtered import Filtered
from sage_cech.pushforward.page import Page
from sage_cech.pushforward.subquotients import Subquotients
from sage_cech.saving import Saved


@provides("spectral sequence")
class SpectralSequence(Saved, kind="spectral sequence", fields="_input _filtered _subquotients _pages _entries"):
    r"""
    The spectral sequence `E_1^{p,q} = R^q\pi_* M^p \Rightarrow R^{p+q}\pi_* M` of a free complex.

    Pages, entries and differentials are computed when they are asked for, and kept.

    EXAMPLES:

    The Koszul complex of the variables is exact, so `H^2(O(-3))` must kill `H^0(O)`::

        sage: from sage_cech import *
        sage: S.<x,y,z> = CoxRing(ZZ, [2])
        sage: E = koszul_complex(S, [x, y, z]).spectral_sequence()
        sage: E.page(3)
        E_3
        2 |  R  .  .  .
        1 |  .  .  .  .
        0 |  .  .  .  R
        --+------------
          | -3 -2 -1  0
        sage: E.page(3).map(-3, 2).is_surjective(), E.page(oo)[0, 0].is_zero()
        (True, True)
        sage: TestSuite(E).run()
    """

    def __init__(self, complex: GradedComplex) -> None:
        self._input = complex
        self._filtered: Filtered = complex._result("filtered")
        self._subquotients = Subquotients(self._filtered)
        self._pages: dict[int | None, Page] = {}
        self._entries: dict[tuple[int, int, int], Entry] = {}

    def _repr_(self) -> str:
        return f"Cech spectral sequence {self._input._where()}"

    def _latex_(self) -> str:
        return r"E_1^{p,q} = R^q\pi_* M^p \Rightarrow R^{p+q}\pi_* M"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, SpectralSequence) and self._input == other._input

    def __hash__(self) -> int:
        return hash(self._input)

    def _test_pages(self, **settings: Any) -> None:
        """Check that each page is the homology of the one before, through the maps to the first page."""
        tester = self._tester(**settings)
        for r in range(1, self._filtered.height + 2):
            page = self.page(r)
            for p, q in page._places():
                incoming, outgoing = page.map(p - r, q + r - 1), page.map(p, q)
                tester.assertTrue((outgoing * incoming).is_zero())
                quotient, entry = incoming.cokernel(), page[p, q]
                images = [
                    outgoing(entry._element(quotient._generators.select(None, [j]))) for j in range(quotient.ngens())
                ]
                homology = quotient.hom(images, outgoing.codomain()).kernel()
                following = self.page(r + 1)[p, q]
                classes = [quotient.projection()(entry.project(following.lift(g))) for g in following.gens()]
                comparison = following.hom(classes, quotient)
                tester.assertTrue(comparison.is_injective())
                tester.assertTrue((comparison.cokernel().projection() * homology.inclusion()).is_zero())

    def _entry(self, r: int, p: int, q: int) -> Entry:
        r = r if r == 1 else self._subquotients.last_change(r, p, q)
        if (r, p, q) not in self._entries:
            if r == 1:
                free = self._filtered.backend.arithmetic.zero(self._filtered.first.rank(p, q), 0)
                self._entries[r, p, q] = FirstEntry(self, p, q, (None, free, free))
            else:
                self._entries[r, p, q] = Entry(self, p, q, self._subquotients.entry(r, p, q))
        return self._entries[r, p, q]

    def page(self, r: Any) -> Page:
        """Return page ``r``, an integer from 1 on or ``oo``. They stop changing at the fibre dimension plus 2."""
        limit = isinstance(r, PlusInfinity) or (isinstance(r, float) and r == oo)
        number = None if limit else integer(r, "the page number", least=1)
        if number not in self._pages:
            self._pages[number] = Page(self, number)
        return self._pages[number]

    def graded_ring(self) -> CoxRing:
        """Return the Cox ring."""
        return self._input.graded_ring()

    def graded_complex(self) -> GradedComplex:
        """Return the free complex whose pages these are: the input if it is free, and otherwise its resolution."""
        recipe = self._input._recipe
        if isinstance(recipe, Generated) and not any(recipe.relations(p) for p in {recipe.top, *recipe.terms}):
            return self._input
        return self._input.resolution()

    def context_object(self) -> Context:
        """Return the context object of the Cox ring."""
        return context_object(self.graded_ring())

    def direct_image(self) -> Any:
        """Return the complex whose cohomology the sequence converges to."""
        return self._input.direct_image()


def spectral_sequence(ring: CoxRing, complex: GradedComplex) -> Any:
    r"""
    Return ``complex.spectral_sequence()``; this is the paper's spelling.

    EXAMPLES::

        sage: from sage_cech import *
        sage: S = CoxRing(QQ, [1, 2])
        sage: spectral_sequence(S, GradedModule(S, [(-2, 2)])).page(1)[0, 1].rank()
        6
    """
    if not isinstance(complex, GradedComplex):
        raise TypeError(f"expected a graded module or complex, not {complex!r}")
    if check_cox_ring(ring) != complex.graded_ring():
        raise ValueError("the complex is over another Cox ring")
    return complex.spectral_sequence()
