"""The entries and differentials of a filtered free complex, from the second page on, as matrices."""

from __future__ import annotations

from sage_cech.complexes.bigraded import Bigraded, Row
from sage_cech.complexes.homology import Homology, homology
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.presentation import present
from sage_cech.saving import Saved


class Subquotients(Saved, kind="subquotients", fields="source rows entries"):
    """
    E_r^{p,q} = Z_r / B_r inside block (p, q). Z_r has the leading parts of the vectors whose differential
    starts in column p + r, and B_r the leading parts of the differentials of vectors from column p - r + 1 on.

    So an entry needs three total degrees and a window of columns, and no other entry but its own earlier ones.
    """

    def __init__(self, source: Bigraded) -> None:
        self.source = source
        self.rows = [Row(source, q) for q in range(source.height + 1)]
        self.entries: dict[tuple[int, int, int], Homology] = {}

    def last_change(self, r: int, p: int, q: int) -> int:
        """Return the first page from 2 on that, by the ranks of the blocks, has the same entry as page r."""
        rank = self.source.rank
        if not rank(p, q):
            return 2
        for s in range(min(r, self.source.height + 2), 2, -1):
            if rank(p + s - 1, q - s + 2) or rank(p - s + 1, q + s - 2):
                return s
        return 2

    def entry(self, r: int, p: int, q: int) -> Homology:
        r = self.last_change(r, p, q)
        if (r, p, q) not in self.entries:
            row = self.rows[q] if 0 <= q <= self.source.height else Row(self.source, q)
            self.entries[r, p, q] = homology(row, p) if r == 2 else self._next(r, p, q)
        return self.entries[r, p, q]

    def _next(self, r: int, p: int, q: int) -> Homology:
        source, backend, n = self.source, self.source.backend, p + q
        previous = cycles, boundaries, relations = self.entry(r - 1, p, q)
        if not relations.nrows:
            return previous
        if source.rank(p + r - 1, q - r + 2):
            leading, tail = self._conditions(r, p, q, cycles)
            if leading:
                kernel = backend.kernel(leading, tail)
                cycles = kernel if cycles is None else cycles * kernel
        if source.rank(p - r + 1, q + r - 2):
            columns = range(p - r + 1, p)
            chains = backend.kernel(source.window(n - 1, columns, columns))
            boundaries = (source.window(n - 1, columns, range(p, p + 1)) * chains).trimmed()
        if cycles is previous[0] and boundaries is previous[1]:
            return previous
        cycles, relations = present(backend, cycles, boundaries)
        return cycles, boundaries, relations

    def _conditions(self, r: int, p: int, q: int, cycles: SparseMatrix | None) -> tuple[SparseMatrix, SparseMatrix]:
        """Return the differential of some vectors, and of the later columns, in the columns before p + r."""
        later = range(p + 1, p + r)
        leading = self.source.window(p + q, range(p, p + 1), later)
        return leading if cycles is None else leading * cycles, self.source.window(p + q, later, later)

    def chains(self, r: int, p: int, q: int) -> SparseMatrix:
        """Extend the generators of an entry to column p + r - 1, so that their differential starts after it."""
        backend, cycles = self.source.backend, self.entry(r, p, q)[0]
        if cycles is None:
            cycles = backend.arithmetic.identity(self.source.rank(p, q))
        leading, tail = self._conditions(r, p, q, cycles)
        rest = backend.divide(tail, -leading)
        return backend.arithmetic.assemble(
            cycles.nrows + rest.nrows, cycles.ncols, [(cycles, 0, 0), (rest, cycles.nrows, 0)]
        )

    def images(self, r: int, p: int, q: int) -> SparseMatrix:
        """Return cycles in block (p + r, q - r + 1) for the images of the generators under d_r."""
        return self.source.window(p + q, range(p, p + r), range(p + r, p + r + 1)) * self.chains(r, p, q)


def compute_entry(pages: Subquotients, place: tuple[int, int, int]) -> Homology:
    return pages.entry(*place)
