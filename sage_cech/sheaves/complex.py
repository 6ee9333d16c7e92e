r"""
Complexes of graded modules, and graded modules as complexes with one term.

They stand for complexes of coherent sheaves. The twist `d` is the line bundle `O(d)`.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Self, TypeVar

from sage.all import ZZ
from sage.rings.ideal import Ideal_generic

from sage_cech.arguments import counted, integer, is_sequence
from sage_cech.graded.constructions import tensor_product
from sage_cech.graded.cox_ring import CoxRing, check_cox_ring
from sage_cech.graded.degrees import read_twists, source_twists
from sage_cech.graded.line_bundles import GivenLineBundles, LineBundles, sum_of_twists
from sage_cech.graded.location import Restricted, enclosing, home, intersection, locate
from sage_cech.graded.module_complex import GivenComplex, ModuleComplex
from sage_cech.graded.operations import DirectSum, Twisted, free_complex
from sage_cech.graded.resolution import free_model
from sage_cech.graded.subscheme import Subscheme
from sage_cech.pushforward.direct_image import DirectImage, truncated_image
from sage_cech.pushforward.filtered import Filtered
from sage_cech.pushforward.partial import partial_image
from sage_cech.pushforward.table import CohomologyTable
from sage_cech.rings.scalars import multiples
from sage_cech.sage_types import TwistLike
from sage_cech.saving import Saved
from sage_cech.sheaves import constructions, morphism, sage_objects
from sage_cech.sheaves.given import GeneratedComplex
from sage_cech.sheaves.reading import by_degree, read_map, read_term
from sage_cech.sheaves.spectral_sequence import SpectralSequence

if TYPE_CHECKING:
    from sage_cech.geometry.variety import Variety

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

    def __init__(self, ring: CoxRing, terms: Any, maps: Any = None, check: bool = True) -> None:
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
        self._results: dict[Any, Any] = {}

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
    def from_function(ring: CoxRing, top: int, term: Any, map: Any, check: bool = True) -> GradedComplex:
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

    def _describe_term(self, p: int, latex: bool = False) -> str:
        def bundle(twist: Any, count: int) -> str:
            inside = f"({', '.join(map(str, self.data.ring.space.write(twist)))})" if any(twist) else ""
            if latex:
                return rf"\mathcal{{O}}{inside}" + (f"^{{{count}}}" if count > 1 else "")
            return f"O{inside}" + (f"^{count}" if count > 1 else "")

        census: Counter[Any] = self.data.census(p)
        text = (r" \oplus " if latex else " + ").join(bundle(*item) for item in census.items()) or "0"
        if len(census) > 4:
            text = f"F^{{{census.total()}}}" if latex else f"[rank {census.total()}]"
        return text

    def _arrows(self, latex: bool) -> tuple[str, range] | None:
        """Spell out a short free complex whose twists are at hand."""
        data = self.data
        bottom = (
            data.bottom() if data.size() is not None and (data.is_free() or isinstance(data, LineBundles)) else None
        )
        if bottom is None or data.top - bottom > 5:
            return None
        degrees = range(bottom, data.top + 1)
        return (r" \to " if latex else " --> ").join(self._describe_term(p, latex) for p in degrees), degrees

    def _where(self) -> str:
        return f"on {self.data.ring.space} over {self.base_ring()}"

    def _repr_(self) -> str:
        if (found := self._arrows(latex=False)) is None:
            return f"Complex of graded modules in degrees up to {self.data.top} {self._where()}"
        arrows, degrees = found
        span = f"degrees {degrees[0]} to {degrees[-1]}" if len(degrees) > 1 else f"degree {degrees[0]}"
        where = self._where() if self.data.is_free() else self._where().replace("on", "on a subscheme of", 1)
        return f"Complex {arrows} in {span} {where}"

    def _latex_(self) -> str:
        found = self._arrows(latex=True)
        return found[0] if found else rf"\cdots \to M^{{{self.data.top - 1}}} \to M^{{{self.data.top}}}"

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

    def _same_ring(self, other: Any) -> GradedComplex:
        if sage_objects.is_sage_sheaf(other):
            other = GradedModule(other)
        if not isinstance(other, GradedComplex):
            raise TypeError(f"expected a graded module or complex, not {other!r}")
        if other.graded_ring() != self.graded_ring():
            raise ValueError(
                f"the Cox rings differ: {self.graded_ring()} and {other.graded_ring()}, or their variables"
            )
        return other

    def _kept(self, key: tuple[object, ...], compute: Callable[[], Result]) -> Result:
        """Compute a result once. The keys are part of the saved format."""
        if key not in self._results:
            self._results[key] = compute()
        result: Result = self._results[key]
        return result

    def _filtered(self) -> Filtered:
        image: DirectImage = self.direct_image()
        return self._kept(("filtered",), lambda: image.transferred.filtered)

    def graded_ring(self) -> CoxRing:
        """Return the Cox ring."""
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
        # Varieties make sheaves and sheaves name their variety, so this one import points up.
        from sage_cech.geometry.variety import variety_of

        return variety_of(self.scheme)

    def base_ring(self) -> Any:
        """Return the base of the Cox ring."""
        return self.data.ring.base_ring()

    def twists(self, p: int = 0) -> list[tuple[Any, ...]]:
        """Return the twists of the generators of term ``p``."""
        return [self.data.ring.space.write(d) for d in self.data.twists(integer(p, "the degree"))]

    def rank(self, p: int) -> Any:
        """Return the number of generators of term ``p``."""
        return ZZ(self.data.census(integer(p, "the degree")).total())

    def ranks(self) -> dict[Any, Any]:
        """Return the nonzero numbers of generators of a bounded complex, by degree."""
        return {ZZ(p): rank for p in self.data.degrees("a list of all ranks") if (rank := self.rank(p))}

    def term(self, p: int) -> GradedModule:
        """Return term ``p``."""
        data, p = self.data, integer(p, "the degree")
        if isinstance(data, LineBundles):
            return sheaf_of(sum_of_twists(data.scheme, data.twists(p)), self.scheme)
        return wrapped(GradedModule, GivenComplex(data.ring, {0: (data.twists(p), data.relations(p))}, {}), self.scheme)

    def differential(self, p: int) -> Any:
        """Return the matrix from the generators of term ``p`` to those of term ``p + 1``."""
        return self.data.backend.to_sage(self.data.matrix(integer(p, "the degree")))

    def twist(self, d: TwistLike) -> Self:
        """Return the tensor product with `O(d)`. A module shares its resolution with its twists."""
        return self._like(Twisted(self.data, self.data.ring.space.read(d), 0))

    def shift(self, k: int) -> GradedComplex:
        """Return the complex with term `p + k` in degree `p`, and the differential multiplied by `(-1)^k`."""
        shifted = Twisted(self.data, self.data.ring.space.zero(), integer(k, "the shift"))
        return wrapped(GradedComplex, shifted, self._scheme)

    def direct_sum(self, other: GradedComplex) -> Any:
        """Return the direct sum, which ``+`` gives as well."""
        other = self._same_ring(other)
        data = DirectSum([self.data, other.data])
        # Deciding whether one variety contains the other can wait, if the sum alone will show them.
        is_shown = all(summand.scheme.has_same_equations(home(summand.data)) for summand in (self, other))
        return self._combined(data, other, None if is_shown else enclosing(self.scheme, other.scheme))

    def __add__(self, other: Any) -> Any:
        return self.direct_sum(other) if isinstance(other, GradedComplex) else NotImplemented

    def tensor(self, other: GradedComplex) -> GradedComplex:
        r"""
        Return the total complex of the tensor products of the terms.

        For two modules this is their ordinary tensor product. For the derived one, take the
        :meth:`resolution` of either first.

        EXAMPLES:

        A point of the line meets itself with `\mathrm{Tor}_1 \neq 0`::

            sage: from sage_cech import *
            sage: S.<x,y> = CoxRing(QQ, [1])
            sage: M = GradedModule(S, [0], [[x]])
            sage: M.tensor(M).direct_image().ranks(), M.resolution().tensor(M).direct_image().ranks()
            ({0: 1}, {-1: 1, 0: 1})
        """
        other = self._same_ring(other)
        return self._combined(self._product(other), other, intersection(self.scheme, other.scheme))

    def _product(self, other: GradedComplex) -> ModuleComplex:
        return tensor_product(self.data, other.data)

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
        if "resolution" not in self._results:
            self._results["resolution"] = wrapped(GradedComplex, free_model(self.data))
        resolution: GradedComplex = self._results["resolution"]
        return resolution

    def hom(self, maps: Any, codomain: GradedComplex, check: bool = True) -> Any:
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
        return morphism.make_morphism(self, maps, self._same_ring(codomain), check)

    def direct_image(self, algorithm: str = "transfer", factors: Any = None) -> Any:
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
            if algorithm == "transfer":
                image = self._kept(("transfer",), lambda: DirectImage(self.data, self._results.get(("filtered",))))
            else:
                image = self._kept(("truncation",), lambda: truncated_image(self.data))
            image.owner = self
            return image
        if algorithm != "transfer":
            raise ValueError("only the algorithm 'transfer' pushes down some of the factors")
        chosen = [integer(k, "the number of a factor") for k in (factors if is_sequence(factors) else [factors])]
        pushed = tuple(sorted(chosen))
        return self._kept(("partial", pushed), lambda: wrapped(GradedComplex, partial_image(self.data, pushed)))

    def sheaf_cohomology(self, n: int) -> Any:
        r"""Return `R^n\pi_*`, as a module over the base."""
        return self.direct_image().cohomology(n)

    cohomology = sheaf_cohomology

    def spectral_sequence(self) -> SpectralSequence:
        """Return the Čech spectral sequence of :meth:`resolution`."""
        return self._kept(("spectral sequence",), lambda: SpectralSequence(self, self._filtered()))

    def cohomology_table(self, low: Any, high: Any, executor: Any = None) -> Any:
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

    Where Sage has coherent sheaves, ``GradedModule(sheaf)`` converts one.

    EXAMPLES:

    Two skew lines have two connected components::

        sage: from sage_cech import *
        sage: S.<x,y,z,w> = CoxRing(QQ, [3])
        sage: M = GradedModule(S, [0], [[x*z, x*w, y*z, y*w]]); M
        Graded module with 1 generator and 4 relations on P^3 over Rational Field
        sage: M.sheaf_cohomology(0)
        Vector space of dimension 2 over Rational Field
    """

    def __init__(self, ring: Any, twists: Any = None, relations: Any = None) -> None:
        if sage_objects.is_sage_sheaf(twists):
            _, twists, relations = sage_objects.unpack_sheaf(twists)
        elif sage_objects.is_sage_sheaf(ring) and twists is None:
            space, twists, relations = sage_objects.unpack_sheaf(ring)
            ring = CoxRing(space)
        generators = read_twists(check_cox_ring(ring), twists, "the generators")
        if isinstance(relations, Ideal_generic):
            relations = relations.gens()
        if is_sequence(relations):
            relations = list(relations)
            if relations and len(generators) == 1 and not any(map(is_sequence, relations)):
                relations = [relations]
        matrix = ring.backend.read({} if relations is None else relations, len(generators), None, "the relations")
        source_twists(ring, matrix, generators, "the relations")
        self.data = GivenComplex(ring, {0: (generators, matrix.trimmed())}, {})
        self._scheme, self._results = None, {}

    def _repr_(self) -> str:
        if self.data.size() is None:
            return f"Graded module {self._where()}"
        if self.data.is_free():
            return f"Free graded module {self._describe_term(0)} {self._where()}"
        matrix = self.data.relations(0)
        sizes = f"{counted(matrix.nrows, 'generator')} and {counted(matrix.ncols, 'relation')}"
        return f"Graded module with {sizes} {self._where()}"

    def _latex_(self) -> str:
        if self.data.size() is None:
            return "M"
        term = self._describe_term(0, latex=True)
        return term if self.data.is_free() else rf"\operatorname{{coker}}\left(F \to {term}\right)"

    def presentation(self) -> Any:
        """Return the matrix of the nonzero relations."""
        return self.data.backend.to_sage(self.data.relations(0))


def wrapped(kind: type[Complex], data: ModuleComplex, scheme: Subscheme | None = None) -> Complex:
    """Return the object that users hold for some plain data, on a subscheme or on the whole space."""
    complex = kind.__new__(kind)
    complex.__setstate__({"recipe": data, "results": {}, "scheme": scheme})
    return complex


def sheaf_of(data: ModuleComplex, scheme: Subscheme) -> GradedModule:
    """Return the sheaf of a module on a subscheme."""
    from sage_cech.sheaves.sheaf import Sheaf  # It derives from the classes here.

    return wrapped(Sheaf, data, scheme)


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
