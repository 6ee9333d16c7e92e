"""One page of a spectral sequence."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, oo, vector

from sage_cech.arguments import integer, sequence
from sage_cech.cech.cochain import DoubleComplex, Terms, zigzag
from sage_cech.complexes.bigraded import Snapshot
from sage_cech.complexes.homology_module import classes_of
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.morphism import morphism_of
from sage_cech.pushforward.chart import Chart, Displayed, Label, free_label, module_label
from sage_cech.pushforward.subquotients import Subquotients, compute_entry
from sage_cech.saving import Saved
from sage_cech.workers import run_tasks

# Printing fills in a page only if the input and the first page are no larger than this.
QUICK_INPUT, QUICK_MODULE, QUICK_FIELD_RANK, QUICK_RANK = 300, 40, 2000, 120
LAZY_COLUMNS = 6


class Page(Saved, Displayed, kind="page", fields="_sequence _number _maps _asked _complete"):
    r"""
    The page `E_r`, with `d_r \colon E_r^{p,q} \to E_r^{p+r,q-r+1}`.

    It prints as a grid: ``R^3`` is free, ``[3x2]`` is the cokernel of a matrix of that size, and a dot is
    zero. Printing computes only small pages. On a large one ``?`` marks an entry that nobody has
    asked for yet, and :meth:`compute` fills them all in.

    EXAMPLES::

        sage: from sage_cech import *
        sage: R.<t> = QQ[]
        sage: S.<x,y> = CoxRing(R, [1])
        sage: E = koszul_complex(S, [x^2 - t*y^2, x*y - y^2]).spectral_sequence()
        sage: E.page(1)
        E_1
        1 | R^3 R^2   .
        0 |   .   .   R
        --+------------
          |  -2  -1   0
        sage: E.page(oo)
        E_oo
        1 |       .       .       .
        0 |       .       . R/(t-1)
        --+------------------------
          |      -2      -1       0
        sage: E.page(2).map(-2, 1).cokernel().invariants()
        (t - 1,)
    """

    def __init__(self, sequence: Any, number: int | None) -> None:
        self._sequence, self._number = sequence, number
        self._maps: dict[tuple[int, int], SparseMatrix] = {}
        self._asked: dict[tuple[int, int], Any] = {}
        self._complete = False
        self._restored()

    def _restored(self) -> None:
        self._morphisms: dict[tuple[int, int], Any] = {}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Page) and self._number == other._number and self._sequence == other._sequence

    def __hash__(self) -> int:
        return hash(self._number)

    @property
    def _r(self) -> int:
        return self._number or int(self._sequence.filtered.height + 2)

    def __getitem__(self, place: Any) -> Any:
        if not isinstance(place, tuple) or len(place) != 2:
            raise TypeError(f"an entry of a page is page[p, q], not page[{place!r}]")
        return self.entry(*place)

    def page_number(self) -> Any:
        """Return `r`, or infinity."""
        return oo if self._number is None else ZZ(self._number)

    def spectral_sequence(self) -> Any:
        """Return the sequence that this is a page of."""
        return self._sequence

    def entry(self, p: int, q: int) -> Any:
        """Return the module `E_r^{p,q}`, which is zero out of range."""
        place = integer(p, "p"), integer(q, "q")
        if place not in self._asked:
            self._asked[place] = self._sequence._entry(self._r, *place)
        return self._asked[place]

    def map(self, p: int, q: int) -> Any:
        """Return `d_r`, a morphism from ``entry(p, q)`` to ``entry(p + r, q - r + 1)``. On the last page it is zero."""
        r, p, q = self._r, integer(p, "p"), integer(q, "q")
        if (p, q) not in self._morphisms:
            source, target = self.entry(p, q), self.entry(p + r, q - r + 1)
            if (p, q) not in self._maps:
                matrix = source.backend.arithmetic.zero(target.ngens(), source.ngens())
                if r == 1:
                    matrix = self._sequence.filtered.first.blocks(p, q, 1).get(p + 1, matrix)
                elif source.ngens() and target.ngens():
                    matrix = classes_of(target, self._sequence._subquotients.images(r, p, q))
                self._maps[p, q] = matrix
            self._morphisms[p, q] = morphism_of(source, target, self._maps[p, q])
        return self._morphisms[p, q]

    def _columns(self, columns: Any = None) -> tuple[list[int], bool]:
        """Return the columns to show, and whether the page may go on to their left."""
        if columns is not None:
            return sorted({integer(p, "a column") for p in sequence(columns, "the columns")}), False
        first = self._sequence.filtered.first
        low, floor = first.bottom(), first.floor()
        if low is None:
            low = first.top - LAZY_COLUMNS + 1 if floor is None else floor - first.height - 1
            if floor is None or first.source.census(low - 1):
                return list(range(low, first.top + 1)), True
        occupied = [p for p in range(low, first.top + 1) if first.source.census(p)] or [first.top]
        return list(range(occupied[0], occupied[-1] + 1)), False

    def _places(self, columns: Any = None) -> list[tuple[int, int]]:
        first = self._sequence.filtered.first
        return [
            (p, q) for p in reversed(self._columns(columns)[0]) for q in range(first.height + 1) if first.rank(p, q)
        ]

    def entries(self, columns: Any = None, executor: Any = None) -> dict[tuple[int, int], Any]:
        r"""
        Return the nonzero entries, by ``(p, q)``.

        INPUT:

        - ``columns`` -- (optional) the values of `p`; by default all, or the last few of an unbounded complex
        - ``executor`` -- (optional) a ``concurrent.futures`` executor. The complex is reduced here, and
          the workers receive only the small result, from which they compute one entry at a time.
        """
        r, places, pages = self._r, self._places(columns), self._sequence._subquotients
        if r > 1:
            keys = [(pages.last_change(r, p, q), p, q) for p, q in places if pages.source.rank(p, q)]
            keys = [key for key in keys if key not in pages.entries]
            shared = pages
            if executor is not None and keys:
                shared = Subquotients(Snapshot(pages.source, min(p - s + 1 for s, p, _ in keys)))
            pages.entries.update(
                zip(keys, run_tasks("entries", compute_entry, shared, keys, executor if keys else None))
            )
        found = {place: entry for place in sorted(places) if not (entry := self.entry(*place)).is_zero()}
        self._complete = self._complete or columns is None
        return found

    def compute(self, columns: Any = None, executor: Any = None) -> Page:
        """Compute all entries, as :meth:`entries` does, and return the page, which then prints in full."""
        self.entries(columns, executor)
        return self

    def lifted_kernel_generators(self, p: int, q: int) -> list[tuple[tuple[Any, ...], list[tuple[int, Any]]]]:
        r"""
        Return the Čech cocycles in `\check C^{p,q}` that the incoming `d_r` sends the generators of its source to.

        OUTPUT: for each generator of ``entry(p - r, q + r - 1)``, a pair ``(e, blocks)`` of an exponent
        vector and a list of pairs ``(l, w)``. Here ``w`` is a nonzero vector in degree ``q`` of
        ``truncated_cech_complex(d, e)``, for the twist ``d`` of generator ``l`` of term ``p``.

        EXAMPLES:

        For the variables of the line, `d_2` sends `1/xy` to a constant on both charts::

            sage: from sage_cech import *
            sage: S.<x,y> = CoxRing(QQ, [1])
            sage: (e, [(l, w)]), = koszul_complex(S, [x, y]).spectral_sequence().page(2).lifted_kernel_generators(0, 0)
            sage: e, l, w[0] == w[1] != 0
            ((0,), 0, True)
        """
        r, p, q = self._r, integer(p, "p"), integer(q, "q")
        filtered, n = self._sequence.filtered, p + q - 1
        self._sequence.context_object()._product()
        count = self.entry(p - r, q + r - 1).ngens()
        if not count:
            return []
        parts = {p - 1: filtered.backend.arithmetic.identity(count)}
        if r > 1:
            chains = self._sequence._subquotients.chains(r, p - r, q + r - 1)
            parts = filtered.include(n, filtered.split(n, chains, range(p - r, p)))
        double, results = DoubleComplex(filtered.first.source), []
        for j in range(count):
            cochain = zigzag(filtered.first, n, {k: part.select(None, [j]) for k, part in parts.items()}, p - 1)
            results.append(
                self._sparse_blocks(p, q, double.horizontal({k: c for k, c in cochain.items() if k[0] == p - 1}))
            )
        return results

    def _sparse_blocks(self, p: int, q: int, terms: Terms) -> tuple[tuple[Any, ...], list[tuple[int, Any]]]:
        context, first = self._sequence.context_object(), self._sequence.filtered.first
        twists, generators = first.source.twists(p), sorted({key[1] for key in terms})
        least = [context.minimal_exponent_vector(twists[l]) for l in generators]
        exponents = tuple(
            ZZ(max([0, *(e[k] for e in least), *(-a[v] for *_, a in terms for v in block)]))
            for k, block in enumerate(context._product().blocks)
        )
        blocks = []
        for l in generators:
            basis = context.truncated_cech_complex(twists[l], exponents).basis(q)
            blocks.append((l, vector(first.backend.ring, [terms.get((p, l, cell, a), 0) for cell, a in basis])))
        return exponents, blocks

    def _is_quick(self) -> bool:
        """Whether the input is so small that printing may as well compute."""
        first = self._sequence.filtered.first
        size = first.source.size() or self._sequence.input_data.size()
        if size is None or size > QUICK_INPUT or not first.backend.has_syzygies():
            return False
        resolver = first.source.backend
        if first.source.size() is None and (
            not resolver.has_syzygies() or len(resolver.affine.images) > 8 or size > QUICK_MODULE
        ):
            return False
        rank = sum(first.rank(*place) for place in self._places())
        weight = 1 + len(first.backend.affine.images) // 2
        return bool(rank <= (QUICK_FIELD_RANK if first.backend.is_field else QUICK_RANK // weight))

    def _label(self, p: int, q: int) -> Label | None:
        """Describe an entry from what is known, or return None."""
        rank, entry = self._sequence.filtered.first.rank(p, q), self._asked.get((p, q))
        if self._r == 1 or not rank:
            return free_label(rank)
        return None if entry is None else module_label(entry)

    def _chart(self, columns: Any = None) -> Chart:
        first = self._sequence.filtered.first
        title = Label(f"E_{self._number}", f"E_{{{self._number}}}") if self._number else Label("E_oo", r"E_\infty")
        if columns is None and not self._complete and self._is_quick():
            self.entries()
        if columns is None and not self._complete and first.source.size() is None:
            asked = [p for p, q in self._asked if p <= first.top and 0 <= q <= first.height]
            shown, open_ended = list(range(min(asked, default=first.top + 1), first.top + 1)), True
        else:
            shown, open_ended = self._columns(columns)
        rows = list(range(first.height + 1))
        return Chart(title, shown, rows, {(p, q): self._label(p, q) for p in shown for q in rows}, open_ended)

    def plot(self, columns: Any = None, **options: Any) -> Any:
        r"""
        Draw the entries and the nonzero differentials, computing them if need be.

        ``columns`` is as for :meth:`entries`; other options go to Sage's ``show``.

        EXAMPLES::

            sage: from sage_cech import *
            sage: S.<x,y> = CoxRing(QQ, [1])
            sage: koszul_complex(S, [x, y]).spectral_sequence().page(2).plot()
            Graphics object consisting of ... graphics primitives
        """
        entries, r = self.entries(columns), self._r
        chart = self._chart(self._columns(columns)[0])
        pairs = (((p, q), (p + r, q - r + 1)) for p, q in entries)
        chart.arrows = [(source, target) for source, target in pairs if target in entries and self.map(*source)]
        return chart.plot(**options)
