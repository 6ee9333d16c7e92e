"""The context object of the paper: the Čech complexes of line bundles, and the maps between them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache
from typing import Any

from sage.all import ZZ, SageObject

from sage_cech.arguments import integer, is_sequence
from sage_cech.cech.cells import Cell, Exponent, multiplied
from sage_cech.cech.first_page import cells_of, check_size
from sage_cech.cech.product import ProductCells
from sage_cech.complexes.cochain_complex import ExplicitComplex
from sage_cech.complexes.free_complex import FreeComplex
from sage_cech.complexes.morphism import FreeComplexMorphism
from sage_cech.graded.cox_ring import CoxRing, check_cox_ring
from sage_cech.graded.degrees import degree_of
from sage_cech.graded.spaces import Twist
from sage_cech.kernel.core import SparseMatrix
from sage_cech.rings.backend import Backend
from sage_cech.saving import register, saved_form

Element = tuple[Cell, Exponent]
Bases = dict[int, list[Element]]
# The image of a basis element, as pairs of a basis element and a coefficient.
Rule = Callable[[Cell, Exponent], Iterable[tuple[Element, Any]]]


def _matrices(backend: Backend, sources: Bases, targets: Bases, degree: int, rule: Rule) -> dict[int, SparseMatrix]:
    """Write down a map. Terms outside the target's basis are dropped, which is how projections work."""
    matrices = {}
    for q, basis in sources.items():
        index = {element: i for i, element in enumerate(targets.get(q + degree, []))}
        entries = {
            (index[image], j): c for j, element in enumerate(basis) for image, c in rule(*element) if image in index
        }
        matrices[q] = backend.matrix(len(index), len(basis), entries)
    return matrices


class Strand(FreeComplex, kind="strand", fields="_bases"):
    """A free complex whose basis consists of Laurent monomials on cells."""

    def __init__(self, backend: Backend, bases: Bases, boundary: Rule) -> None:
        ranks = {q: len(basis) for q, basis in bases.items()}
        super().__init__(ExplicitComplex(backend, ranks, _matrices(backend, bases, bases, 1, boundary)))
        self._bases = bases

    def basis(self, n: int) -> list[Element]:
        """Return the basis in degree ``n``, as pairs of a cell and the exponents of a Laurent monomial."""
        return list(self._bases.get(integer(n, "the degree"), []))

    def _map(self, target: Strand, rule: Rule, degree: int = 0) -> FreeComplexMorphism:
        matrices = _matrices(self.data.backend, self._bases, target._bases, degree, rule)
        return FreeComplexMorphism(self, target, matrices, degree)


class Context(SageObject):
    r"""
    The cached Čech complexes of the line bundles on one Cox ring; see :func:`context_object`.

    Throughout, ``d`` is a twist and ``e``, ``a``, ``b`` are exponent vectors: a bound on the order of
    the poles in each projective factor. Toric varieties have only :meth:`minimal_cohomology_model`.
    """

    def __init__(self, ring: CoxRing) -> None:
        self._ring, self._cells = ring, cells_of(ring.space)
        self._strands: dict[tuple[Twist, Exponent | None], Strand] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_form("context", self._ring)

    def _repr_(self) -> str:
        return f"Context object of the {self._ring}"

    def _product(self) -> ProductCells:
        if not isinstance(self._cells, ProductCells):
            raise ValueError(
                "exponent vectors make sense only on a product of projective spaces, not on a toric variety"
            )
        return self._cells

    def _exponents(self, e: Any) -> Exponent:
        self._product()
        exponents = self._ring.space.read(e, "the exponent vector")
        if min(exponents, default=0) < 0:
            raise ValueError(f"the exponent vector {e!r} must not be negative")
        return exponents

    def graded_ring(self) -> CoxRing:
        """Return the Cox ring."""
        return self._ring

    def minimal_exponent_vector(self, d: Any) -> tuple[Any, ...]:
        r"""Return the least exponents that keep all cohomology: `\max(0, -d - r)` on a factor `\mathbb{P}^r`."""
        return tuple(map(ZZ, self._product().least_exponents(self._ring.space.read(d))))

    def minimal_cohomology_model(self, d: Any) -> Strand:
        """Return the cohomology of `O(d)`, with zero differentials. A class is named by a cell that it meets."""
        twist, cells = self._ring.space.read(d), self._cells
        if (twist, None) not in self._strands:
            check_size(sum(cells.ranks(twist)))
            degrees = range(cells.dimension + 1)
            bases = {
                q: [(cells.include(element, q)[0][0], element[0]) for element in cells.basis(twist, q)] for q in degrees
            }
            self._strands[twist, None] = Strand(self._ring.base_backend, bases, lambda cell, a: [])
        return self._strands[twist, None]

    def truncated_cech_complex(self, d: Any, e: Any) -> Strand:
        """Return the Čech cochains of `O(d)` with poles of order at most ``e``."""
        twist, cells = self._ring.space.read(d), self._product()
        orders = cells.by_variable(self._exponents(e))
        if (twist, orders) not in self._strands:
            degrees = range(cells.dimension + 1)
            check_size(sum(cells.strand_size(twist, orders, q) for q in degrees), "a truncated Cech complex")
            bases = {q: cells.strand(twist, orders, q) for q in degrees}
            self._strands[twist, orders] = Strand(
                self._ring.base_backend,
                bases,
                lambda cell, a: [((larger, a), sign) for larger, sign in cells.boundary(cell)],
            )
        return self._strands[twist, orders]

    def minimal_truncated_cech_complex(self, d: Any) -> Strand:
        """Return the truncation at :meth:`minimal_exponent_vector`."""
        return self.truncated_cech_complex(d, self.minimal_exponent_vector(d))

    def cohomology_model_inclusion(self, d: Any) -> FreeComplexMorphism:
        """Return the map from the minimal model to the minimal truncation."""
        target, cells = self.minimal_truncated_cech_complex(d), self._cells
        return self.minimal_cohomology_model(d)._map(
            target, lambda _, a: [((cell, a), c) for cell, c in cells.include((a, 0), 0)]
        )

    def cohomology_model_projection(self, d: Any) -> FreeComplexMorphism:
        """Return the map from the minimal truncation to the minimal model, a left inverse of the inclusion."""
        return self.minimal_truncated_cech_complex(d)._map(self.minimal_cohomology_model(d), _same)

    def cech_complex_map(self, d: Any, a: Any, b: Any) -> FreeComplexMorphism:
        r"""
        Return a map out of the truncation of `O(d)` at ``a``.

        If ``b`` is an exponent vector, the map goes to the truncation at ``b``: it keeps the monomials
        that the two have in common. If ``b`` is a form `f`, it is multiplication by `f`, into the
        truncation of `O(d + \deg f)` at ``a``.
        """
        ring, source = self._ring, self.truncated_cech_complex(d, a)
        if is_sequence(b) or isinstance(b, int) or getattr(b, "parent", lambda: ZZ)() is ZZ:
            return source._map(self.truncated_cech_complex(d, b), _same)
        twist = ring.space.add(ring.space.read(d), degree_of(ring, b, "the form") or ring.space.zero())
        terms = [(tuple(exponent), c) for exponent, c in ring(b).dict().items()]
        return source._map(
            self.truncated_cech_complex(twist, a), lambda cell, m: [((cell, multiplied(m, k)), c) for k, c in terms]
        )

    def homotopy(self, d: Any, a: Any, b: Any) -> FreeComplexMorphism:
        r"""
        Return `h` with `1 - \iota\pi = h\partial + \partial h` on the truncation at ``b``.

        Here `\pi` and `\iota` go to and from the truncation at ``a``, which must lie between
        :meth:`minimal_exponent_vector` and ``b``. The matrix ``h.matrix(n)`` goes from degree `n` to `n - 1`.
        """
        least, small, large = self.minimal_exponent_vector(d), self._exponents(a), self._exponents(b)
        if not all(x <= y <= z for x, y, z in zip(least, small, large)):
            raise ValueError(f"a homotopy needs {least} <= a <= b in each factor; got a = {small} and b = {large}")
        cells, strand = self._product(), self.truncated_cech_complex(d, b)
        orders = cells.by_variable(small)

        def rule(cell: Cell, m: Exponent) -> list[tuple[Element, int]]:
            inside = all(k >= -order for k, order in zip(m, orders))
            return [] if inside else [((smaller, m), sign) for smaller, sign in cells.homotopy(m, cell)]

        return strand._map(strand, rule, degree=-1)


def _same(cell: Cell, exponent: Exponent) -> list[tuple[Element, int]]:
    return [((cell, exponent), 1)]


@cache
def _context(ring: CoxRing, base: int) -> Context:
    return Context(ring)


def context_object(ring: CoxRing) -> Context:
    r"""
    Return the context object of a Cox ring, which is cached.

    EXAMPLES:

    The truncations of `O(-4)` on the line, as in Example 3.1 of the paper::

        sage: from sage_cech import *
        sage: context = context_object(CoxRing(QQ, [1]))
        sage: context.minimal_exponent_vector(-4)
        (3,)
        sage: [context.truncated_cech_complex(-4, k).ranks() for k in (1, 2, 3, 4)]
        [{}, {1: 1}, {1: 3}, {0: 2, 1: 5}]
        sage: [exponents for cell, exponents in context.minimal_cohomology_model(-4).basis(1)]
        [(-3, -1), (-2, -2), (-1, -3)]
    """
    return _context(check_cox_ring(ring), id(ring.base_ring()))


register("context", context_object)
