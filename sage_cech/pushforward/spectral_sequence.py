"""The Čech spectral sequence of a free complex."""

from __future__ import annotations

from typing import Any

from sage.all import oo
from sage.rings.infinity import PlusInfinity

from sage_cech.arguments import integer
from sage_cech.cech.context import Context, context_object
from sage_cech.graded.cox_ring import CoxRing
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.modules.morphism import element_of
from sage_cech.pushforward.entry import Entry, FirstEntry
from sage_cech.pushforward.filtered import Filtered
from sage_cech.pushforward.page import Page
from sage_cech.pushforward.subquotients import Subquotients
from sage_cech.saving import Saved


class Pages(Saved, fields="filtered _subquotients _pages _entries"):
    """The pages of a filtered complex, with their entries."""

    def __init__(self, filtered: Filtered) -> None:
        self.filtered = filtered
        self._subquotients = Subquotients(self.filtered)
        self._pages: dict[int | None, Page] = {}
        self._entries: dict[tuple[int, int, int], Entry] = {}

    @property
    def input_data(self) -> ModuleComplex:
        """The complex before it was resolved."""
        return self.filtered.first.source

    def _test_pages(self, **settings: Any) -> None:
        """Check that each page is the homology of the one before, through the maps to the first page."""
        tester = self._tester(**settings)
        for r in range(1, self.filtered.height + 2):
            page = self.page(r)
            for p, q in page._places():
                incoming, outgoing = page.map(p - r, q + r - 1), page.map(p, q)
                tester.assertTrue((outgoing * incoming).is_zero())
                quotient, entry = incoming.cokernel(), page[p, q]
                images = [
                    outgoing(element_of(entry, quotient._generators.select(None, [j]))) for j in range(quotient.ngens())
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
                free = self.filtered.backend.arithmetic.zero(self.filtered.first.rank(p, q), 0)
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
        return self.filtered.first.source.ring

    def context_object(self) -> Context:
        """Return the context object of the Cox ring."""
        return context_object(self.graded_ring())
