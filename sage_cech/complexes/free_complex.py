"""Complexes of free modules over the base, and their fibres."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import Any

from sage.all import ZZ, ChainComplex, Rings, latex, oo
from sage.categories.map import Map

from sage_cech.arguments import integer, sequence
from sage_cech.complexes import determinant
from sage_cech.complexes.cochain_complex import CochainComplex, ExplicitComplex
from sage_cech.complexes.homology import Homology, homology
from sage_cech.complexes.homology_module import HomologyModule
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.presentation import minor_ideal
from sage_cech.rings.backend import Backend
from sage_cech.rings.choice import backend_for
from sage_cech.saving import Saved
from sage_cech.workers import run_tasks


class BaseChange(CochainComplex, kind="base change", fields="source ring_map"):
    """A complex with a ring homomorphism applied to its entries; None stands for the coercion."""

    def __init__(self, source: CochainComplex, target: Backend, ring_map: Any) -> None:
        super().__init__(target, source.top)
        self.source, self.ring_map = source, ring_map

    def rank(self, n: int) -> int:
        return self.source.rank(n)

    def matrix(self, n: int) -> SparseMatrix:
        function = self.backend.ring if self.ring_map is None else self.ring_map
        return self.source.backend.mapped(self.source.matrix(n), self.backend, function)

    def bottom(self, search: bool = False) -> int | None:
        return self.source.bottom(search)


class FreeComplex(Saved, kind="free complex", fields="data=complex _cohomology"):
    r"""
    A right-bounded cochain complex of finite free modules, computed as it is asked for.

    EXAMPLES:

    The kernel of `(x, y, t) \colon O(-1)^2 \oplus O \to O` on the line is `O(-1)^2` for `t \neq 0` and
    `O(-2) \oplus O` for `t = 0`. So cohomology appears in the special fibre, but `R^0` is zero::

        sage: from sage_cech import *
        sage: R.<t> = QQ[]
        sage: S.<x,y> = CoxRing(R, [1])
        sage: D = GradedComplex(S, {0: [-1, -1, 0], 1: [0]}, {0: [[x, y, t]]}).direct_image()
        sage: D.ranks(), D.differential(0)
        ({0: 1, 1: 1}, [t])
        sage: D.cohomology(0).is_zero(), D.cohomology(1).invariants()
        (True, (t,))
        sage: D.fibre_dimensions((0,))
        {0: 1, 1: 1}
        sage: TestSuite(D).run()
    """

    def __init__(self, source: CochainComplex) -> None:
        self.data = source
        self._cohomology: dict[int, Any] = {}

    def _repr_(self) -> str:
        return f"Complex of free modules over {self.base_ring()}"

    def _latex_(self) -> str:
        return rf"\text{{free complex over }} {latex(self.base_ring())}"

    def __eq__(self, other: object) -> bool:
        if self is other or not isinstance(other, FreeComplex) or self.base_ring() != other.base_ring():
            return self is other
        mine, theirs = self.data, other.data
        if mine.bottom() is None or theirs.bottom() is None or self.ranks() != other.ranks():
            return False
        return not any(mine.matrix(n) - theirs.matrix(n) for n in mine.degrees("a comparison"))

    def __hash__(self) -> int:
        return hash(self.base_ring())

    def _test_differential(self, **settings: Any) -> None:
        """Check that the differential squares to zero."""
        source, tester = self.data, self._tester(**settings)
        bottom = source.bottom()
        for n in range(source.top - 6 if bottom is None else bottom, source.top):
            tester.assertFalse(source.matrix(n + 1) * source.matrix(n))

    def base_ring(self) -> Any:
        """Return the ring of the modules."""
        return self.data.backend.ring

    def rank(self, n: int) -> Any:
        """Return the rank of the term in degree ``n``."""
        return ZZ(self.data.rank(integer(n, "the degree")))

    def ranks(self) -> dict[Any, Any]:
        """Return the nonzero ranks of a bounded complex, by degree."""
        return {ZZ(n): rank for n in self.data.degrees("a list of all ranks") if (rank := self.rank(n))}

    def differential(self, n: int) -> Any:
        """Return the matrix from degree ``n`` to degree ``n + 1``. It acts on columns."""
        return self.data.backend.to_sage(self.data.matrix(integer(n, "the degree")))

    def cohomology(self, n: int) -> Any:
        """Return the cohomology in degree ``n``, as a finitely presented module."""
        n = integer(n, "the degree")
        if n not in self._cohomology:
            self._cohomology[n] = self._module(n, homology(self.data, n))
        return self._cohomology[n]

    def _module(self, n: int, data: Homology) -> HomologyModule:
        return HomologyModule(self.data.backend, data)

    def chain_complex(self) -> Any:
        """Return a bounded complex as a Sage ``ChainComplex`` of degree 1."""
        degrees = self.data.degrees("a ChainComplex")
        return ChainComplex({ZZ(n): self.differential(n) for n in degrees}, base_ring=self.base_ring(), check=False)

    def base_change(self, hom: Any) -> FreeComplex:
        r"""
        Apply a ring homomorphism to the entries. Direct images commute with this derived base change.

        INPUT:

        - ``hom`` -- a homomorphism from the base ring, or a ring that the base ring coerces into

        EXAMPLES:

        The forms `2x, 3y` have a common root in characteristic 3::

            sage: from sage_cech import *
            sage: S.<x,y> = CoxRing(ZZ, [1])
            sage: D = koszul_complex(S, [2*x, 3*y]).direct_image()
            sage: [D.base_change(k).cohomology(0).rank() for k in (GF(3), GF(5))]
            [1, 0]
        """
        if isinstance(hom, Map) and hom.domain() == self.base_ring():
            return FreeComplex(BaseChange(self.data, backend_for(hom.codomain()), hom))
        if not isinstance(hom, Map) and hom in Rings() and hom.has_coerce_map_from(self.base_ring()):
            return FreeComplex(BaseChange(self.data, backend_for(hom), None))
        raise TypeError(f"expected a ring homomorphism from {self.base_ring()}, or a ring that it coerces into")

    def fibre_dimensions(self, point: Any = (), degrees: Any = None) -> dict[Any, Any]:
        r"""
        Return the nonzero dimensions of the cohomology of the fibre at a point, by degree.

        This is `H^n` of the derived fibre, which is not the fibre of the module ``cohomology(n)``.

        INPUT:

        - ``point`` -- the coordinates, in the field of coefficients or an extension; or a ring
          homomorphism to a field
        - ``degrees`` -- (optional) the degrees to look at; needed if infinitely many are nonzero

        EXAMPLES::

            sage: from sage_cech import *
            sage: R.<t> = QQ[]
            sage: S.<x,y> = CoxRing(R, [1])
            sage: D = koszul_complex(S, [x - y, x - t*y]).direct_image()
            sage: D.fibre_dimensions((1,)), D.fibre_dimensions((2,))
            ({-1: 1, 0: 1}, {})
        """
        return fibre_dimensions(self.data, (point, None if degrees is None else _degree_list(degrees)))

    def fibres(self, points: Any, degrees: Any = None, executor: Any = None) -> list[dict[Any, Any]]:
        """
        Return :meth:`fibre_dimensions` for many points.

        With a ``concurrent.futures`` executor, the workers receive this small complex and not what it came from.
        """
        source, wanted = self.data, None if degrees is None else _degree_list(degrees)
        if executor is not None and (wanted or source.bottom(search=True) is not None):
            known = wanted or source.degrees("a fibre") or [0]
            source = ExplicitComplex.copy(source, min(known) - 1, max(known) + 1)
        jobs = [(point, wanted) for point in sequence(points, "the points")]
        return run_tasks("fibres", fibre_dimensions, source, jobs, executor)

    def jump_locus(self, n: int, h: int) -> Any:
        r"""
        Return an ideal that vanishes exactly where the fibre has `h^n \geq h`. It need not be radical.

        EXAMPLES::

            sage: from sage_cech import *
            sage: R.<t> = QQ[]
            sage: S.<x,y> = CoxRing(R, [1])
            sage: koszul_complex(S, [x - y, x - t*y]).direct_image().jump_locus(0, 1)
            Principal ideal (t - 1) of Univariate Polynomial Ring in t over Rational Field
        """
        source, n = self.data, integer(n, "the degree")
        incoming, outgoing = source.matrix(n - 1), source.matrix(n)
        both = source.backend.arithmetic.assemble(
            incoming.nrows + outgoing.nrows,
            incoming.ncols + outgoing.ncols,
            [(incoming, 0, 0), (outgoing, incoming.nrows, incoming.ncols)],
        )
        return minor_ideal(source.backend, both, source.rank(n) - integer(h, "the dimension") + 1)

    def euler_characteristic(self, at: Any = None) -> Any:
        """
        Return the alternating sum of the vector space dimensions of the cohomology.

        INPUT:

        - ``at`` -- (optional) a point; only the part of the cohomology that sits there is counted
        """
        floor = self.data.floor()
        if floor is None:
            floor = self.data.degrees("an Euler characteristic").start
        total = ZZ.zero()
        for n in range(self.data.top, floor - 1, -1):
            dimension = self.cohomology(n).vector_space_dimension(at)
            if dimension == oo:
                raise ValueError(
                    f"the cohomology in degree {n} has infinite dimension; fibre_dimensions is always finite"
                )
            total += -dimension if n % 2 else dimension
        return total

    def determinant(self) -> Any:
        r"""
        Return the determinant of a bounded complex that is exact at the generic point.

        A single map into degree 0 has its usual determinant. For a direct image the answer is
        defined up to a unit. It lies in the base ring if it can, and otherwise in its fractions.

        EXAMPLES::

            sage: from sage_cech import *
            sage: R.<t> = QQ[]
            sage: S.<x,y> = CoxRing(R, [1])
            sage: koszul_complex(S, [x^2 - t*y^2, x - 3*y]).twist(2).direct_image().determinant().monic()
            t - 9
        """
        parts = determinant.determinant(self.data)
        if parts is None:
            raise ValueError("the complex is not generically exact, so it has no determinant")
        return determinant.quotient(self.base_ring(), *parts)


def _degree_list(degrees: Any) -> list[int]:
    return [integer(n, "a degree") for n in sequence(degrees, "the degrees")]


def fibre_dimensions(source: CochainComplex, job: tuple[Any, list[int] | None]) -> dict[Any, Any]:
    """Return the dimensions at a point, in the given degrees or in all."""
    point, degrees = job
    if isinstance(point, Map):
        if point.domain() != source.backend.ring or not backend_for(point.codomain()).is_field:
            raise TypeError(f"expected a homomorphism from {source.backend.ring} to a field")
        field, evaluate = point.codomain(), point
    else:
        field, evaluate = source.backend.evaluation(point)
    fibre = BaseChange(source, backend_for(field), evaluate)
    ranks: dict[int, int] = {}

    def dimension(n: int) -> int:
        for k in {n, n - 1} - set(ranks):
            ranks[k] = fibre.backend.rank(fibre.matrix(k))
        return source.rank(n) - ranks[n] - ranks[n - 1]

    if degrees is None:
        bottom, floor = source.bottom(), source.floor()
        if bottom is None and floor is not None:
            # Below its cohomology the complex is a resolution. Once the minimal one at the point has a
            # gap it has ended, and by Auslander-Buchsbaum it ends within the dimension or never.
            depth = len(source.backend.affine.images) + 1
            bottom = next((n for n in range(floor - 1, floor - depth - 2, -1) if not dimension(n)), None)
        if bottom is None:
            raise ValueError("the fibre may have cohomology in infinitely many degrees: say which `degrees` you want")
        degrees = list(range(bottom, source.top + 1))
    return {ZZ(n): ZZ(h) for n in sorted(degrees) if source.rank(n) and (h := dimension(n))}


def generic_rank(complex: FreeComplex, n: int) -> Any:
    """Return the rank of the cohomology. Over a domain that needs no presentation."""
    source, backend = complex.data, complex.data.backend
    if backend.is_field or not backend.has_syzygies() or not backend.is_domain:
        return complex.cohomology(n).rank()
    if "rank of map" not in source.notes:
        source.notes["rank of map"] = _ranks_of_maps(source)
    rank = source.notes["rank of map"]
    return complex.rank(n) and complex.rank(n) - rank(n) - rank(n - 1)


def _ranks_of_maps(source: CochainComplex) -> Callable[[int], int]:
    """The generic rank of each differential. It serves two degrees, so it is kept."""
    backend = source.backend

    @cache
    def bound(k: int) -> int:
        return len(backend.independent(source.matrix(k))[0])

    @cache
    def rank(k: int) -> int:
        # Where two lower bounds leave no room for cohomology, both are the true ranks.
        if not source.matrix(k) or any(bound(j - 1) + bound(j) == source.rank(j) for j in (k + 1, k)):
            return bound(k)
        return backend.rank(source.matrix(k))

    return rank
