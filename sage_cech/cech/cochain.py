"""Cochains of the total Čech complex, written out with Laurent monomials."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sage.all import latex

from sage_cech.cech.cells import Cell, Exponent, multiplied
from sage_cech.cech.first_page import FirstPage, cells_of
from sage_cech.complexes.bigraded import Parts
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.saving import Saved

# (term, generator, cell, exponent) -> coefficient in the base
Key = tuple[int, int, Cell, Exponent]
Terms = dict[Key, Any]


def collect(terms: Iterable[tuple[Key, Any]]) -> Terms:
    total: Terms = {}
    for key, value in terms:
        total[key] = total[key] + value if key in total else value
    return {key: value for key, value in total.items() if value}


class DoubleComplex:
    """The maps of the Čech double complex of a free complex. The total differential is phi + (-1)^p boundary."""

    def __init__(self, source: ModuleComplex) -> None:
        self.source, self.cells = source, cells_of(source.ring.space)
        self._columns: dict[int, dict[int, list[tuple[int, Exponent, Any]]]] = {}

    def column(self, p: int, generator: int) -> list[tuple[int, Exponent, Any]]:
        """List the terms (row, exponent, coefficient in the base) of the image of a generator."""
        if p not in self._columns:
            columns: dict[int, list[tuple[int, Exponent, Any]]] = {}
            for (i, j), f in self.source.backend.entries(self.source.matrix(p)).items():
                terms = f.dict().items() if self.source.ring.ngens() else [((), f)]
                columns.setdefault(j, []).extend((i, tuple(exponent), c) for exponent, c in terms)
            self._columns[p] = columns
        return self._columns[p].get(generator, [])

    def horizontal(self, terms: Terms) -> Terms:
        return collect(
            ((p + 1, i, cell, multiplied(a, b)), value * c)
            for (p, j, cell, a), value in terms.items()
            for i, b, c in self.column(p, j)
        )

    def total(self, terms: Terms) -> Terms:
        vertical = (
            ((p, j, larger, a), value * (-sign if p % 2 else sign))
            for (p, j, cell, a), value in terms.items()
            for larger, sign in self.cells.boundary(cell)
        )
        return collect([*vertical, *self.horizontal(terms).items()])


def zigzag(first: FirstPage, n: int, parts: Parts, last: int) -> Terms:
    """Carry one vector of the first page to the Čech complex, as far as column ``last``: the sum of (h' phi)^k i."""
    double, cells = DoubleComplex(first.source), first.cells
    total: Terms = {}
    previous: Terms = {}
    for p in range(min(parts, default=last + 1), last + 1):
        found = [
            ((p, j, smaller, a), value * (sign if p % 2 else -sign))
            for (_, j, cell, a), value in double.horizontal(previous).items()
            for smaller, sign in cells.homotopy(a, cell)
        ]
        if parts.get(p):
            twists = first.source.twists(p)
            bases = {twist: cells.basis(twist, n - p) for twist in set(twists)}
            basis = [(j, element) for j, twist in enumerate(twists) for element in bases[twist]]
            for (k, _), value in first.backend.entries(parts[p]).items():
                j, element = basis[k]
                found += [((p, j, cell, element[0]), value * c) for cell, c in cells.include(element, n - p)]
        previous = collect(found)
        total.update(previous)
    return total


class CechCochain(Saved, kind="cochain", fields="_source _degree _terms"):
    r"""
    A cochain of the total Čech complex of a free complex.

    Each term is a Laurent monomial, on one cell, times one generator of one term of the complex.
    On a product a cell lists the inverted variables of each factor, by their position in it; on a
    toric variety it is a cone, as the tuple of its rays.

    EXAMPLES:

    The class of `H^1(O(-2))` on the line::

        sage: from sage_cech import *
        sage: S.<x,y> = CoxRing(QQ, [1])
        sage: c = GradedModule(S, [-2]).sheaf_cohomology(1).gen(0).cech_representative(); c
        Cech cochain of degree 1
          term 0, generator 0, cell ((0, 1),): x^-1*y^-1
        sage: c.terms()
        {(0, 0, ((0, 1),), (-1, -1)): 1}
        sage: c.is_cocycle()
        True
    """

    def __init__(self, source: ModuleComplex, degree: int, terms: Terms) -> None:
        self._source, self._degree, self._terms = source, degree, terms

    def _lines(self, names: Any, power: str, times: str, show: Any) -> list[tuple[tuple[int, int, Cell], str]]:
        sums: dict[tuple[int, int, Cell], list[str]] = {}
        for (p, j, cell, a), value in sorted(self._terms.items(), key=lambda item: item[0]):
            factors = [name if k == 1 else power.format(name, k) for name, k in zip(names, a) if k]
            sums.setdefault((p, j, cell), []).append(times.join([f"({show(value)})"] * (value != 1) + factors) or "1")
        return [(key, " + ".join(terms)) for key, terms in sums.items()]

    def _repr_(self) -> str:
        if not self._terms or len(self._terms) > 60:
            return f"Cech cochain of degree {self._degree} with {len(self._terms)} terms"
        lines = self._lines(self._source.ring.variable_names(), "{}^{}", "*", str)
        return f"Cech cochain of degree {self._degree}" + "".join(
            f"\n  term {p}, generator {j}, cell {cell}: {text}" for (p, j, cell), text in lines
        )

    def _latex_(self) -> str:
        lines = self._lines([latex(x) for x in self._source.ring.gens()], "{{{}}}^{{{}}}", " ", latex)
        return " + ".join(rf"\left({text}\right) e^{{{p}}}_{{{j}}}|_{{{cell}}}" for (p, j, cell), text in lines) or "0"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CechCochain) and (self._degree, self._terms) == (other._degree, other._terms)

    def __hash__(self) -> int:
        return hash(frozenset(self._terms))

    def __bool__(self) -> bool:
        return bool(self._terms)

    def degree(self) -> int:
        """Return the total degree."""
        return self._degree

    def terms(self) -> Terms:
        """Return a dict from (term, generator, cell, exponents) to nonzero coefficients in the base."""
        return dict(self._terms)

    def differential(self) -> CechCochain:
        r"""Return the image under `\varphi + (-1)^p \partial`."""
        return CechCochain(self._source, self._degree + 1, DoubleComplex(self._source).total(self._terms))

    def is_zero(self) -> bool:
        """Return whether the cochain, and not merely its class, is zero."""
        return not self._terms

    def is_cocycle(self) -> bool:
        """Return whether the differential is zero."""
        return self.differential().is_zero()
