"""The direct image: the transferred complex with all its units cancelled."""

from __future__ import annotations

from typing import Any, NoReturn

from sage.all import QQ, latex

from sage_cech.arguments import integer
from sage_cech.cech.cochain import Terms, zigzag
from sage_cech.cech.first_page import FirstPage, check_size
from sage_cech.cech.truncation import Truncation
from sage_cech.complexes.bigraded import Bigraded, Parts, Total
from sage_cech.complexes.cochain_complex import CochainComplex
from sage_cech.complexes.free_complex import FreeComplex
from sage_cech.complexes.homology import Homology
from sage_cech.complexes.homology_module import HomologyModule
from sage_cech.complexes.reduction import Reduction
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.resolution import free_model
from sage_cech.kernel.core import SparseMatrix
from sage_cech.pushforward.classes import CohomologyModule
from sage_cech.pushforward.counts.dimensions import known_dimensions
from sage_cech.pushforward.filtered import Filtered
from sage_cech.saving import Saved
from sage_cech.settings import options, stage


class Image(FreeComplex, fields="source", added="owner"):
    """A direct image of the complex ``source``, by either algorithm. ``owner`` is what users hold for that complex."""

    def __init__(self, source: ModuleComplex, reduced: CochainComplex) -> None:
        super().__init__(reduced)
        self.owner: object = None
        self.source = source

    def _repr_(self) -> str:
        text = f"Direct image from {self.source.ring.space}: a complex of free modules over {self.base_ring()}"
        known = ", ".join(f"{rank} in degree {n}" for n, rank in sorted(self._known_ranks().items()) if rank)
        return f"{text}, with the known ranks {known}" if known else text

    def _latex_(self) -> str:
        space = self.source.ring.space.latex()
        return rf"R\pi_* \text{{ from }} {space} \text{{ to }} \operatorname{{Spec}} {latex(self.base_ring())}"

    def _known_ranks(self) -> dict[int, int]:
        return self.data.known_ranks() if isinstance(self.data, (Reduction, Dimensions)) else {}

    def _module(self, n: int, data: Homology) -> HomologyModule:
        return CohomologyModule(self, n, data)


class Transferred(Saved, kind="transferred complex", fields="source _filtered _reduction"):
    """The way from a complex to its direct image: resolution, first page, cancellation. Each is made when needed."""

    def __init__(
        self, source: ModuleComplex, filtered: Filtered | None = None, reduction: Reduction | None = None
    ) -> None:
        self.source, self._filtered, self._reduction = source, filtered, reduction

    @property
    def filtered(self) -> Filtered:
        if self._filtered is None:
            self._filtered = Filtered(FirstPage(free_model(self.source)))
        return self._filtered

    @property
    def first(self) -> FirstPage:
        return self.filtered.first

    @property
    def bigraded(self) -> Bigraded:
        # Over a field ranks decide everything, and they are cheapest without a change of basis in between.
        return self.first if self.first.backend.is_field else self.filtered

    @property
    def reduction(self) -> Reduction:
        if self._reduction is None:
            self._reduction = Reduction(Total(self.bigraded), "direct image")
        return self._reduction

    def known_ranks(self) -> dict[int, int]:
        return {} if self._reduction is None else self._reduction.known_ranks()

    def to_first_page(self, n: int, vectors: SparseMatrix) -> Parts:
        """Apply the chain map from degree n of the direct image."""
        self._check_rank(n, vectors.nrows)
        parts = self.bigraded.split(n, self.reduction.include(n, vectors))
        return self.filtered.include(n, parts) if self.bigraded is self.filtered else parts

    def from_first_page(self, n: int, parts: Parts, count: int) -> SparseMatrix:
        """Apply the chain map to degree n of the direct image, to ``count`` vectors."""
        parts = self.filtered.project(n, parts) if self.bigraded is self.filtered else parts
        return self.reduction.project(n, self.bigraded.join(n, parts, count))

    def _check_rank(self, n: int, counted: int) -> None:
        if self.reduction.rank(n) != counted:
            raise ArithmeticError(
                f"the cohomology in degree {n} has dimension {self.reduction.rank(n)}, and not {counted} as it was "
                "counted: an assumption about the variety is false, or a prime under proof=False was unlucky"
            )


class Dimensions(CochainComplex, kind="dimensions of a direct image", fields="transferred ranks"):
    """A direct image over a field. Its differentials are zero, and its ranks need no basis."""

    def __init__(self, transferred: Transferred) -> None:
        source = transferred.source
        super().__init__(source.ring.base_backend, source.top + source.ring.space.dimension)
        self.transferred = transferred
        self.ranks: dict[int, int] = {}

    def known_ranks(self) -> dict[int, int]:
        return self.transferred.known_ranks() | self.ranks

    def rank(self, n: int) -> int:
        known = self.known_ranks()
        if n in known:
            return known[n]
        with stage("direct image", 1) as report:
            report(f"degree {n}")
            rank = known_dimensions(self.transferred.source).dimension(n)
        if options.proof or self.backend.ring is not QQ:
            self.ranks[n] = rank
        return rank

    def matrix(self, n: int) -> SparseMatrix:
        return self.zero_matrix(n)

    def floor(self) -> int | None:
        return self.transferred.source.floor()

    def bottom(self, search: bool = False) -> int | None:
        floor = self.floor()
        return free_model(self.transferred.source).bottom(search) if floor is None else floor


class DirectImage(Image, kind="direct image", added="transferred"):
    r"""
    The complex `R\pi_* M`; see :meth:`GradedComplex.direct_image`.

    Degree `n` needs only the terms of `M` from about `n - \dim - 3` on, and nothing below is computed.
    Over a field the differentials are zero, and a basis is found only when a class is used.
    """

    def __init__(self, source: ModuleComplex, filtered: Filtered | None = None) -> None:
        self.transferred = Transferred(source, filtered)
        is_field = source.ring.base_backend.is_field
        super().__init__(source, Dimensions(self.transferred) if is_field else self.transferred.reduction)

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        if "filtered" in state:  # Format 1.
            self.transferred = Transferred(state["source"], state["filtered"], state["complex"])

    def cohomology(self, n: int) -> CohomologyModule:
        r"""
        Return `R^n\pi_*`, as a finitely presented module.

        EXAMPLES:

        A plane quintic has genus 6::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: structure_sheaf(S, [x^5 + y^5 + z^5]).direct_image().cohomology(1)
            Vector space of dimension 6 over Rational Field
        """
        n = integer(n, "the degree")
        if isinstance(self.data, Dimensions):
            rank = self.data.rank(n)
            # A module that was made without a proof is kept only if the proof agrees.
            if n not in self._cohomology or self._cohomology[n].ngens() != rank:
                check_size(rank)
                nothing = self.data.backend.arithmetic.zero(rank, 0)
                self._cohomology[n] = self._module(n, (None, nothing, nothing))
        module = super().cohomology(n)
        assert isinstance(module, CohomologyModule)
        return module


class TruncatedImage(Image, kind="truncated direct image"):
    """The direct image by the truncation theorem, of the terms of a free complex from one degree on."""

    def __init__(self, source: ModuleComplex, low: int) -> None:
        super().__init__(source, Reduction(Truncation(source, low), "truncated Cech complex"))


def cocycle_terms(image: Image, n: int, vector: SparseMatrix) -> Terms:
    """Return the Čech cocycle that a cycle of a direct image stands for."""
    if isinstance(image, DirectImage):
        parts = image.transferred.to_first_page(n, vector) if vector else {}
        return zigzag(image.transferred.first, n, parts, n)
    assert isinstance(image.data, Reduction)
    truncation = image.data.source
    assert isinstance(truncation, Truncation)
    entries = truncation.backend.entries(image.data.include(n, vector)) if vector else {}
    return {truncation.basis(n)[i]: c for (i, _), c in entries.items()}


class NoTruncation(CochainComplex, kind="no truncation", fields="source"):
    """Stands where the truncation theorem gives no complex, because no one bound serves all terms."""

    def __init__(self, source: ModuleComplex) -> None:
        super().__init__(source.ring.base_backend, source.top + source.ring.space.dimension)
        self.source = source

    def bottom(self, search: bool = False) -> None:
        return None

    def floor(self) -> int | None:
        return self.source.floor()

    def rank(self, n: int) -> NoReturn:
        raise ValueError("the truncation of an unbounded complex has cohomology but no terms; use algorithm='transfer'")

    matrix = rank


class UnboundedTruncatedImage(Image, kind="unbounded truncated direct image"):
    """Each cohomology module comes from a bounded piece of the complex that is long enough for it."""

    def cohomology(self, n: int) -> HomologyModule:
        r"""
        Return `R^n\pi_*`, as a finitely presented module.

        EXAMPLES:

        Over the dual numbers the residue field has an infinite resolution::

            sage: from sage_cech import *
            sage: R.<e> = QQ['t'].quotient('t^2')
            sage: M = GradedModule(CoxRing(R, [1]), [1], [[e]])
            sage: M.direct_image("truncation").cohomology(0).vector_space_dimension()
            2
        """
        n = integer(n, "the degree")
        if n not in self._cohomology:
            piece = TruncatedImage(self.source, n - self.source.ring.space.dimension - 1)
            piece.owner = self.owner
            self._cohomology[n] = piece.cohomology(n)
        module: HomologyModule = self._cohomology[n]
        return module


def truncated_image(data: ModuleComplex) -> Image:
    source = free_model(data)
    bottom = source.bottom()
    # Finding out whether a resolution over a singular base ends can take very long.
    if bottom is None and not source.ring.base_backend.affine.relations:
        bottom = source.bottom(search=True)
    return UnboundedTruncatedImage(source, NoTruncation(source)) if bottom is None else TruncatedImage(source, bottom)
