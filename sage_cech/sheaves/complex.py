r"""
Complexes of graded modules, and graded modules as complexes with one term.

They stand for complexes of coherent sheaves. The twist `d` is the line bundle `O(d)`.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from concurrent.futures import Executor
from typing import TYPE_CHECKING, TypeVar, cast, overload

from sage.all import ZZ

from sage_cech.arguments import counted, integer, is_sequence, sequence
from sage_cech.graded.coherent.bundles import resolvable
from sage_cech.graded.coherent.constructions import tensor_product
from sage_cech.graded.coherent.copies import as_copies
from sage_cech.graded.coherent.line_bundles import GivenLineBundles, LineBundles, sum_of_twists
from sage_cech.graded.cox_ring import CoxRing, check_cox_ring
from sage_cech.graded.module_complex import GivenComplex, ModuleComplex
from sage_cech.graded.operations import DirectSum, Twisted, free_complex
from sage_cech.graded.resolution import free_model
from sage_cech.graded.subschemes.location import Restricted, enclosing, home, intersection, locate
from sage_cech.graded.subschemes.subscheme import Subscheme
from sage_cech.pushforward.classes import CohomologyClass, CohomologyModule
from sage_cech.pushforward.counts.characteristic import sheaf_rank
from sage_cech.pushforward.direct_image import DirectImage, Image, truncated_image
from sage_cech.pushforward.filtered import Filtered
from sage_cech.pushforward.relative.partial import partial_image
from sage_cech.pushforward.table import CohomologyTable
from sage_cech.rings.scalars import multiples
from sage_cech.sage_types import Integer, Matrix, Ring, TwistLike
from sage_cech.saving import Saved
from sage_cech.sheaves import (
    constructions,
    ext,
    functors,
    invariants,
    maps,
    morphism,
    printing,
    projective,
    sage_objects,
)
from sage_cech.sheaves.given import GeneratedComplex
from sage_cech.sheaves.reading import by_degree, read_map, read_module, read_term
from sage_cech.sheaves.spectral_sequence import SpectralSequence

if TYPE_CHECKING:
    from typing_extensions import Self

    from sage_cech.geometry.variety import Variety
    from sage_cech.sheaves.sheaf import Sheaf

Results = dict[Hashable, object]
Complex = TypeVar("Complex", bound="GradedComplex")
Result = TypeVar("Result")


class GradedComplex(Saved, kind="graded complex", fields="data=recipe _results", added="_scheme"):
    r"""
    A right-bounded cochain complex of graded modules over a Cox ring.

    INPUT:

    - ``ring`` -- a :class:`CoxRing`
    - ``terms`` -- a dict: ``terms[p]`` is a list of twists or a :class:`GradedModule`. A graded free
      resolution of Sage's is accepted in place of both ``terms`` and ``maps``.
    - ``maps`` -- a dict: ``maps[p]`` goes from term `p` to term `p + 1` and acts on columns. It is a
      matrix, a list of rows or a dict ``{(row, column): form}``; an absent map is zero. A Sage
      ``ChainComplex`` is accepted too; if its degree is `-1`, its term `n` is our term `-n`.
    - ``check`` -- whether to check that the maps compose to zero and respect the relations.
      Shapes and degrees are always checked.

    EXAMPLES:

    The Euler sequence presents `\Omega^1` of the plane, which has `h^1 = 1`::

        sage: from sage_cech import *
        sage: S.<x,y,z> = CoxRing(QQ, [2])
        sage: C = GradedComplex(S, {0: [-1, -1, -1], 1: [0]}, {0: [[x, y, z]]}); C
        Complex O(-1)^3 --> O in degrees 0 to 1 on P^2 over Rational Field
        sage: C.direct_image().ranks()
        {1: 1}
        sage: GradedComplex(S, {0: [-1], 1: [0]}, {0: [[x*y]]})
        Traceback (most recent call last):
        ...
        ValueError: entry (0, 0) of map 0, x*y, has degree (2,); expected a form of degree (1,)
    """

    takes_copies = False  # Whether a product with line bundles on the variety is a sum of twists.

    def __init__(self, ring: CoxRing, terms: object, maps: object = None, check: bool = True) -> None:
        check_cox_ring(ring)
        terms, maps = sage_objects.unpack(terms, maps)
        read = {p: read_term(ring, value, p) for p, value in by_degree(terms, "terms")}
        twists = {p: term[0] for p, term in read.items()}
        matrices = {
            p: read_map(ring, value, twists.get(p, []), twists.get(p + 1, []), f"map {p}")
            for p, value in by_degree({} if maps is None else maps, "maps")
        }
        data = GivenComplex(ring, read, matrices)
        for p in sorted(data.maps) if check else []:
            data.check_map(p, data.matrix(p), data.matrix(p + 1))
        self.data: ModuleComplex = data
        self._scheme: Subscheme | None = None
        self._results: Results = {}

    @property
    def scheme(self) -> Subscheme:
        """The subscheme that the sheaves live on. Unless it was named, it is the one that their construction shows."""
        if self._scheme is None:
            self._scheme = locate(self.data, is_exact=True)
        return self._scheme

    def _like(self, data: ModuleComplex) -> Self:
        """Wrap the result of an operation that keeps the kind of object and its variety."""
        return wrapped(type(self), data, self._scheme)

    def _combined(self, data: ModuleComplex, other: GradedComplex, scheme: Subscheme | None) -> GradedComplex:
        """Wrap a sum or a product, which is a module if both parts are."""
        return wrapped(type(self) if isinstance(other, GradedModule) else GradedComplex, data, scheme)

    @staticmethod
    def from_function(
        ring: CoxRing, top: int, term: Callable[[int], object], map: Callable[[int], object], check: bool = True
    ) -> GradedComplex:
        r"""
        Return a complex that may go on for ever to the left. Terms are made when they are needed.

        INPUT:

        - ``top`` -- the highest degree
        - ``term``, ``map`` -- functions of `p`, with values as for the constructor

        EXAMPLES:

        The periodic resolution of the residue field over the dual numbers::

            sage: from sage_cech import *
            sage: R.<e> = QQ['t'].quotient('t^2')
            sage: S = CoxRing(R, [1])
            sage: C = GradedComplex.from_function(S, 0, lambda p: [1], lambda p: [[e]])
            sage: [C.sheaf_cohomology(n).vector_space_dimension() for n in (0, -1, -20)]
            [2, 0, 0]
        """
        if not callable(term) or not callable(map):
            raise TypeError("term and map must be functions of the degree")
        return wrapped(GradedComplex, GeneratedComplex(check_cox_ring(ring), integer(top, "top"), term, map, check))

    def _repr_(self) -> str:
        return printing.describe_complex(self.data)

    def _latex_(self) -> str:
        return printing.typeset_complex(self.data)

    def __eq__(self, other: object) -> bool:
        """Bounded complexes are equal if their twists, relations and maps are."""
        if not isinstance(other, GradedComplex) or self.graded_ring() != other.graded_ring():
            return False
        a, b = self.data, other.data
        low, other_low = a.bottom(), b.bottom()
        if a is b or low is None or other_low is None:
            return a is b
        degrees = range(min(low, other_low), max(a.top, b.top) + 1)
        if any(a.twists(p) != b.twists(p) or a.relations(p).ncols != b.relations(p).ncols for p in degrees):
            return False
        return not any(a.matrix(p) - b.matrix(p) or a.relations(p) - b.relations(p) for p in degrees)

    def __hash__(self) -> int:
        return hash(self.graded_ring())

    def _same_ring(self, other: object) -> GradedComplex:
        if sage_objects.is_sage_sheaf(other):
            other = GradedModule(other)
        if not isinstance(other, GradedComplex):
            raise TypeError(f"expected a graded module or complex, not {other!r}")
        if other.graded_ring() != self.graded_ring():
            raise ValueError(
                f"the Cox rings differ: {self.graded_ring()} and {other.graded_ring()}, or their variables"
            )
        return other

    def _kept(self, key: Hashable, compute: Callable[[], Result]) -> Result:
        """Compute a result once. The keys are part of the saved format."""
        if key not in self._results:
            self._results[key] = compute()
        return cast(Result, self._results[key])

    def _filtered(self) -> Filtered:
        return self._kept(("filtered",), lambda: self.direct_image().transferred.filtered)

    def graded_ring(self) -> CoxRing:
        r"""
        Return the Cox ring.

        EXAMPLES:

        A sheaf on a subscheme has that of the ambient space::

            sage: from sage_cech import *
            sage: Variety.from_configuration([[1, 2], [1, 2]], QQ).structure_sheaf().graded_ring()
            Cox ring of P^1 x P^1 over Rational Field
        """
        return self.data.ring

    def variety(self) -> Variety:
        r"""
        Return the variety that the sheaves live on. For a module that was written down, it is the whole space.

        EXAMPLES::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: structure_sheaf(S, [x^3 + y^3 + z^3]).twist(1).variety().dimension()
            1
        """
        return _variety_of(self.scheme)

    def support(self) -> Variety:
        r"""
        Return the subscheme of the annihilator of the sheaf, or of all the cohomology sheaves of a complex.

        EXAMPLES:

        A square matrix of forms drops rank along its determinant::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: GradedModule(S, [0, 0], [[x, y], [y, z]]).support() == Variety(S, [x*z - y^2])
            True
        """
        return _variety_of(self._kept(("support",), lambda: invariants.supporting_scheme(self.data, self.scheme)))

    def base_ring(self) -> Ring:
        r"""
        Return the base of the Cox ring.

        EXAMPLES:

        The cohomology is a module over it::

            sage: from sage_cech import *
            sage: O = structure_sheaf(CoxRing(ZZ, [1]))
            sage: O.base_ring() is O.cohomology(0).base_ring() is ZZ
            True
        """
        return self.data.ring.base_ring()

    def twists(self, p: int = 0) -> list[tuple[Integer, ...]]:
        r"""
        Return the twists of the generators of term ``p``.

        EXAMPLES:

        The 1-forms of the plane are generated by the three `x\,dy - y\,dx`::

            sage: from sage_cech import *
            sage: differentials(CoxRing(QQ, [2])).twists()
            [(-2,), (-2,), (-2,)]
        """
        return [self.data.ring.space.write(d) for d in self.data.twists(integer(p, "the degree"))]

    def rank(self, p: int | None = None) -> Integer:
        r"""
        Return the rank on the :meth:`variety`; or, given ``p``, the number of generators of term ``p``.

        The rank of a complex is the alternating sum over its cohomology sheaves. In a family it is that of
        the generic fibre. Where the components of the variety disagree it is their mean, weighted by degree.

        EXAMPLES:

        The tangent bundle of the plane has rank 2 and three generators::

            sage: from sage_cech import *
            sage: T = tangent_sheaf(CoxRing(QQ, [2]))
            sage: T.rank(), T.rank(0)
            (2, 3)
        """
        if p is None:
            return self._kept(("rank",), lambda: sheaf_rank(self.data, self.scheme))
        return ZZ(self.data.census(integer(p, "the degree")).total())

    def ranks(self) -> dict[Integer, Integer]:
        r"""
        Return the nonzero numbers of generators of a bounded complex, by degree.

        EXAMPLES:

        A Koszul complex has binomial ranks::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: koszul_complex(S, [x, y, z]).ranks()
            {-3: 1, -2: 3, -1: 3, 0: 1}
        """
        return {ZZ(p): rank for p in self.data.degrees("a list of all ranks") if (rank := self.rank(p))}

    def term(self, p: int) -> GradedModule:
        r"""
        Return term ``p``.

        EXAMPLES:

        The equations of a conic and a cubic::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: koszul_complex(S, [x*y, z^3]).term(-1)
            Free graded module O(-2) + O(-3) on P^2 over Rational Field
        """
        data, p = self.data, integer(p, "the degree")
        if isinstance(data, LineBundles):
            return sheaf_of(sum_of_twists(data.scheme, data.twists(p)), self.scheme)
        return wrapped(GradedModule, GivenComplex(data.ring, {0: (data.twists(p), data.relations(p))}, {}), self.scheme)

    def differential(self, p: int) -> Matrix:
        r"""
        Return the matrix from the generators of term ``p`` to those of term ``p + 1``.

        EXAMPLES:

        The syzygy of two forms::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: koszul_complex(S, [x, y]).differential(-2)
            [-y]
            [ x]
        """
        return self.data.backend.to_sage(self.data.matrix(integer(p, "the degree")))

    def twist(self, d: TwistLike) -> Self:
        r"""
        Return the tensor product with `O(d)`, which ``F(d)`` gives as well. Twists share one resolution.

        EXAMPLES:

        The plane has three 1-forms with double poles along a line::

            sage: from sage_cech import *
            sage: differentials(CoxRing(QQ, [2])).twist(2).direct_image().ranks()
            {0: 3}
        """
        return self._like(Twisted(self.data, self.data.ring.space.read(d), 0))

    def shift(self, k: int) -> GradedComplex:
        r"""
        Return the complex with term `p + k` in degree `p`, and the differential multiplied by `(-1)^k`.

        EXAMPLES:

        The dualising complex of the plane has its cohomology in degree 0::

            sage: from sage_cech import *
            sage: line_bundle(CoxRing(QQ, [2]), -3).shift(2).direct_image().ranks()
            {0: 1}
        """
        shifted = Twisted(self.data, self.data.ring.space.zero(), integer(k, "the shift"))
        return wrapped(GradedComplex, shifted, self._scheme)

    def direct_sum(self, other: GradedComplex) -> GradedComplex:
        r"""
        Return the direct sum, which ``+`` gives as well.

        EXAMPLES:

        Cohomology is additive::

            sage: from sage_cech import *
            sage: O = structure_sheaf(CoxRing(QQ, [1]))
            sage: O(1).direct_sum(O(-4)).direct_image().ranks()
            {0: 2, 1: 3}
        """
        other = self._same_ring(other)
        data = DirectSum([self.data, other.data])
        # Deciding whether one variety contains the other can wait, if the sum alone will show them.
        is_shown = all(summand.scheme.has_same_equations(home(summand.data)) for summand in (self, other))
        return self._combined(data, other, None if is_shown else enclosing(self.scheme, other.scheme))

    def __add__(self, other: object) -> GradedComplex:
        return self.direct_sum(other) if isinstance(other, GradedComplex) else NotImplemented

    def __radd__(self, other: object) -> GradedComplex:
        """Let ``sum`` start from zero."""
        return self if other in ZZ and not other else NotImplemented

    def tensor(self, other: GradedComplex) -> GradedComplex:
        r"""
        Return the total complex of the tensor products of the terms.

        For two modules this is their ordinary tensor product. For the derived one on the ambient space, take the
        :meth:`resolution` of either first. ``F * G`` and ``F ** k`` are the same products; a negative ``k`` takes
        the :meth:`dual`. The product lives on the intersection of the two varieties.

        EXAMPLES:

        A point of the line meets itself with `\mathrm{Tor}_1 \neq 0`::

            sage: from sage_cech import *
            sage: S.<x,y> = CoxRing(QQ, [1])
            sage: M = GradedModule(S, [0], [[x]])
            sage: M.tensor(M).direct_image().ranks(), M.resolution().tensor(M).direct_image().ranks()
            ({0: 1}, {-1: 1, 0: 1})
        """
        other = self._same_ring(other)
        copies = as_copies(self.data, other.data) if self.takes_copies else None
        data = copies or tensor_product(self.data, other.data)
        return self._combined(data, other, intersection(self.scheme, other.scheme))

    def __mul__(self, other: object) -> GradedComplex:
        return self.tensor(other) if isinstance(other, GradedComplex) else NotImplemented

    def __pow__(self, k: int) -> GradedComplex:
        exponent = integer(k, "the exponent")
        if exponent < 0:
            return self.dual() ** -exponent
        if not exponent:
            return self._like(sum_of_twists(self.scheme, [self.data.ring.space.zero()]))
        if exponent == 1:
            return self
        half = self ** (exponent // 2)
        return half * half * self if exponent % 2 else half * half

    def __call__(self, *d: TwistLike) -> GradedComplex:
        return self.twist(d[0] if len(d) == 1 else d)

    dual = constructions.dual
    exterior_power = constructions.exterior_power
    symmetric_power = constructions.symmetric_power
    sheaf_hom = constructions.sheaf_hom
    sheaf_ext = constructions.sheaf_ext
    cohomology_sheaf = constructions.cohomology_sheaf
    restrict = constructions.restrict
    pushforward = constructions.pushforward
    pullback = maps.pullback
    ext = ext.ext
    is_zero = invariants.is_zero
    euler_characteristic = invariants.euler_characteristic
    hilbert_polynomial = invariants.hilbert_polynomial
    betti_table = invariants.betti_table
    splitting_type = projective.splitting_type

    def chern_class(self, k: int) -> CohomologyClass:
        r"""
        Return the Chern class `c_k`, in `H^k(\Omega^k)` of the :meth:`variety`.

        The sheaf must have a finite complex of line bundles `O(d)` there.

        EXAMPLES:

        A vector field on the plane has three zeros::

            sage: from sage_cech import *
            sage: T = tangent_sheaf(CoxRing(ZZ, [2]))
            sage: T.variety().integrate(T.chern_class(2))
            3
        """
        return self.variety().chern_class(k, self)

    def resolution(self) -> GradedComplex:
        r"""
        Return the free complex that direct images and pages are computed from. It is lazy.

        A free complex is its own resolution. For a module over a field it is the minimal one.

        EXAMPLES:

        The Betti numbers of two skew lines::

            sage: from sage_cech import *
            sage: S.<x,y,z,w> = CoxRing(QQ, [3])
            sage: GradedModule(S, [0], [[x*z, x*w, y*z, y*w]]).resolution().ranks()
            {-3: 1, -2: 4, -1: 4, 0: 1}
        """
        if self.data.is_free() and not isinstance(self, GradedModule):
            return self
        return self._kept("resolution", lambda: wrapped(GradedComplex, free_model(self.data)))

    @property
    def resolvable(self) -> GradedComplex:
        """An equal complex whose free model maps to it, as morphisms need."""
        if resolvable(self.data) is self.data:
            return self
        return self._kept("resolvable", lambda: self._like(resolvable(self.data)))

    def hom(self, maps: object, codomain: GradedComplex, check: bool = True) -> morphism.GradedMorphism:
        r"""
        Return a morphism of degree zero to another module or complex.

        INPUT:

        - ``maps`` -- a dict of matrices by degree, or a function of the degree; for a module also
          just one matrix. Column `j` is the image of generator `j`.
        - ``codomain`` -- the target
        - ``check`` -- whether to check that the maps commute with the differentials and respect the relations

        EXAMPLES:

        Restricting conics to a line::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: f = GradedModule(S, [2]).hom([[1]], GradedModule(S, [2], [[z]]))
            sage: g = f.direct_image().cohomology(0)
            sage: g.kernel().rank(), g.is_surjective()
            (3, True)
        """
        return morphism.read_morphism(self, maps, self._same_ring(codomain), check)

    @overload
    def direct_image(self) -> DirectImage: ...

    @overload
    def direct_image(self, algorithm: str, factors: None = None) -> Image: ...

    @overload
    def direct_image(self, algorithm: str = "transfer", *, factors: int | Sequence[int]) -> GradedComplex: ...

    def direct_image(self, algorithm: str = "transfer", factors: object = None) -> Image | GradedComplex:
        r"""
        Return `R\pi_*`, as a small complex of free modules over the base.

        INPUT:

        - ``algorithm`` -- ``"transfer"``; or ``"truncation"``, the much larger truncated Čech complex
          of the paper, which serves as an independent check
        - ``factors`` -- (optional) the numbers of the factors to push down; the result is then a
          :class:`GradedComplex` on the remaining ones

        EXAMPLES:

        A curve of type `(2, 3)` on a quadric has genus 2, and is a double cover of the second line::

            sage: from sage_cech import *
            sage: S.<x,y,u,v> = CoxRing(QQ, [1, 1])
            sage: C = koszul_complex(S, [x^2*u^3 + x*y*v^3 + y^2*(u^3 - v^3)])
            sage: C.direct_image().ranks()
            {0: 1, 1: 2}
            sage: sorted(C.direct_image(factors=[0]).twists(0))
            [(-3,), (0,)]
        """
        if algorithm not in ("transfer", "truncation"):
            raise ValueError(f"the algorithm must be 'transfer' or 'truncation', not {algorithm!r}")
        if factors is None:
            image: Image
            if algorithm == "transfer":
                filtered = cast("Filtered | None", self._results.get(("filtered",)))
                image = self._kept(("transfer",), lambda: DirectImage(self.data, filtered))
            else:
                image = self._kept(("truncation",), lambda: truncated_image(self.data))
            image.owner = self
            return image
        if algorithm != "transfer":
            raise ValueError("only the algorithm 'transfer' pushes down some of the factors")
        listed = sequence(factors, "the factors") if is_sequence(factors) else [factors]
        chosen = [integer(k, "the number of a factor") for k in listed]
        pushed = tuple(sorted(chosen))
        return self._kept(("partial", pushed), lambda: wrapped(GradedComplex, partial_image(self.data, pushed)))

    def sheaf_cohomology(self, n: int) -> CohomologyModule:
        r"""
        Return `R^n\pi_*`, as a module over the base. ``cohomology`` is another name for it.

        EXAMPLES:

        A plane quartic has genus 3::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: structure_sheaf(S, [x^4 + y^4 + z^4]).cohomology(1)
            Vector space of dimension 3 over Rational Field
        """
        return self.direct_image().cohomology(n)

    cohomology = sheaf_cohomology

    def spectral_sequence(self) -> SpectralSequence:
        r"""
        Return the Čech spectral sequence of :meth:`resolution`.

        EXAMPLES:

        The genus of a plane cubic comes from `H^2(O(-3))`::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: koszul_complex(S, [x^3 + y^3 + z^3]).spectral_sequence().page(oo)[-1, 2].rank()
            1
        """
        return self._kept(("spectral sequence",), lambda: SpectralSequence(self, self._filtered()))

    def cohomology_table(self, low: TwistLike, high: TwistLike, executor: Executor | None = None) -> CohomologyTable:
        r"""
        Return the ranks of the cohomology of all twists from ``low`` to ``high``, indexed by ``[q, d]``.

        Over a field these are the dimensions, and otherwise the generic ranks. A module is resolved
        once. The twists are shared out if a ``concurrent.futures`` executor is given.

        EXAMPLES::

            sage: from sage_cech import *
            sage: T = differentials(CoxRing(QQ, [2])).cohomology_table(-3, 3); T
            2 |  8  3  .  .  .  .  .
            1 |  .  .  .  1  .  .  .
            0 |  .  .  .  .  .  3  8
            --+---------------------
              | -3 -2 -1  0  1  2  3
            sage: T[1, 0]
            1
        """
        return CohomologyTable(self.data, low, high, executor)


class GradedModule(GradedComplex, kind="graded module"):
    r"""
    The cokernel of a homogeneous matrix, which is also a complex with one term in degree 0.

    INPUT:

    - ``ring`` -- a :class:`CoxRing`
    - ``twists`` -- one twist for each generator
    - ``relations`` -- (optional) a matrix, list of rows or dict, with one row per generator and one
      column per relation; for one generator also an ideal or a list of forms

    ``GradedModule(sheaf)`` converts one of Sage's coherent sheaves, or a Klyachko bundle on a toric variety.

    EXAMPLES:

    Two skew lines have two connected components::

        sage: from sage_cech import *
        sage: S.<x,y,z,w> = CoxRing(QQ, [3])
        sage: M = GradedModule(S, [0], [[x*z, x*w, y*z, y*w]]); M
        Graded module with 1 generator and 4 relations on P^3 over Rational Field
        sage: M.sheaf_cohomology(0)
        Vector space of dimension 2 over Rational Field

    The vector fields of the del Pezzo surface of degree 6 are those of its torus::

        sage: GradedModule(toric_varieties.dP6().sheaves.tangent_bundle()).direct_image().ranks()
        {0: 2}
    """

    def __init__(self, ring: object, twists: object = None, relations: object = None) -> None:
        if sage_objects.is_sage_sheaf(ring) and twists is None:
            ring, twists = sage_objects.ring_of(ring), ring
        ring = check_cox_ring(ring)
        self._scheme, self._results = None, {}
        if sage_objects.is_klyachko_bundle(twists):
            self.data = sage_objects.klyachko_module(ring, twists)
            return
        if sage_objects.is_coherent_sheaf(twists):
            if (variety := sage_objects.variety_of(twists)) is not None:
                self._scheme = Subscheme(ring, variety.defining_polynomials())
            twists, relations = sage_objects.unpack_sheaf(twists)
        self.data = GivenComplex(ring, {0: read_module(ring, twists, relations)}, {})

    def _repr_(self) -> str:
        place = printing.describe_place(self.data)
        if self.data.size() is None:
            return f"Graded module {place}"
        if self.data.is_free():
            return f"Free graded module {printing.describe_term(self.data, 0)} {place}"
        matrix = self.data.relations(0)
        return (
            f"Graded module with {counted(matrix.nrows, 'generator')} and {counted(matrix.ncols, 'relation')} {place}"
        )

    def _latex_(self) -> str:
        if self.data.size() is None:
            return "M"
        term = printing.describe_term(self.data, 0, latex=True)
        return term if self.data.is_free() else rf"\operatorname{{coker}}\left(F \to {term}\right)"

    def presentation(self) -> Matrix:
        r"""
        Return the matrix of the nonzero relations.

        EXAMPLES:

        The ideal of a point of the plane has one syzygy::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: ideal_sheaf(S, [x, y]).presentation().dimensions()
            (2, 1)
        """
        return self.data.backend.to_sage(self.data.relations(0))

    evaluation = functors.evaluation
    is_locally_free = invariants.is_locally_free
    regularity = projective.regularity
    graded_cohomology = projective.graded_cohomology


def _variety_of(scheme: Subscheme) -> Variety:
    # Varieties make sheaves and sheaves name their variety, so this one import points up.
    from sage_cech.geometry.variety import variety_of

    return variety_of(scheme)


def wrapped(
    kind: type[Complex], data: ModuleComplex, scheme: Subscheme | None = None, results: Results | None = None
) -> Complex:
    """Return the object that users hold for some plain data, on a subscheme or on the whole space."""
    complex = kind.__new__(kind)
    complex.__setstate__({"recipe": data, "results": results or {}, "scheme": scheme})
    return complex


def sheaf_of(data: ModuleComplex, scheme: Subscheme, results: Results | None = None) -> Sheaf:
    """Return the sheaf of a module on a subscheme, with what is known about it."""
    from sage_cech.sheaves.sheaf import Sheaf  # It derives from the classes here.

    return wrapped(Sheaf, data, scheme, results)


def complex_on(scheme: Subscheme, terms: object, maps: object, check: bool) -> GradedComplex:
    """Read a complex whose maps compose to zero on a subscheme."""
    given = GradedComplex(scheme.ring, terms, maps, check=False).data
    degrees, data = given.degrees("a complex"), given
    if scheme.count:
        if any(given.backend.needed(multiples(scheme.ideal(), given.rank(p)), given.relations(p)) for p in degrees):
            data = Restricted(given, scheme)
        else:
            twists, matrices = {p: given.twists(p) for p in degrees}, {p: given.matrix(p) for p in degrees}
            data = GivenLineBundles(free_complex(scheme.ring, twists, matrices), scheme)
    for p in degrees if check else ():
        data.check_map(p, data.matrix(p), data.matrix(p + 1))
    return wrapped(GradedComplex, data, scheme)
