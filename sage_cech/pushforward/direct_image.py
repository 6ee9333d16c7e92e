"""The direct image: the transferred complex with all its units cancelled."""

from __future__ import annotations

from typing import Any

from sage.all import latex

from sage_cech.arguments import integer
from sage_cech.cech.cochain import CechCochain, zigzag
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
from sage_cech.pushforward.filtered import Filtered


class Image(FreeComplex, fields="_source"):
    """A direct image, by either algorithm."""

    def __init__(self, source: ModuleComplex, reduced: CochainComplex) -> None:
        super().__init__(reduced)
        self._source = source

    def _repr_(self) -> str:
        return f"Direct image from {self._source.ring.space}: a complex of free modules over {self.base_ring()}"

    def _latex_(self) -> str:
        space = self._source.ring.space.latex()
        return rf"R\pi_* \text{{ from }} {space} \text{{ to }} \operatorname{{Spec}} {latex(self.base_ring())}"

    def _module(self, n: int, data: Homology) -> HomologyModule:
        return CohomologyModule(self, n, data)

    def _cochain(self, n: int, vector: SparseMatrix) -> CechCochain:
        raise NotImplementedError


class DirectImage(Image, kind="direct image", fields="filtered _bigraded"):
    r"""
    The complex `R\pi_* M`; see :meth:`GradedComplex.direct_image`.

    Degree `n` needs only the terms of `M` from about `n - \dim - 3` on, and nothing below is computed.
    Over a field the differentials are zero.
    """

    data: Reduction

    def __init__(self, filtered: Filtered) -> None:
        self.filtered = filtered
        first = self.filtered.first
        # Over a field ranks decide everything, and they are cheapest without a change of basis in between.
        self._bigraded: Bigraded = first if first.backend.is_field else self.filtered
        super().__init__(first.source, Reduction(Total(self._bigraded), "direct image"))

    def _to_first_page(self, n: int, vectors: SparseMatrix) -> Parts:
        parts = self._bigraded.split(n, self.data.include(n, vectors))
        return self.filtered.include(n, parts) if self._bigraded is self.filtered else parts

    def _from_first_page(self, n: int, parts: Parts, count: int) -> SparseMatrix:
        parts = self.filtered.project(n, parts) if self._bigraded is self.filtered else parts
        return self.data.project(n, self._bigraded.join(n, parts, count))

    def _cochain(self, n: int, vector: SparseMatrix) -> CechCochain:
        parts = self._to_first_page(n, vector) if vector else {}
        return CechCochain(self._source, n, zigzag(self.filtered.first, n, parts, n))


class TruncatedImage(Image, kind="truncated direct image"):
    """The direct image by the truncation theorem, of the terms of a free complex from one degree on."""

    data: Reduction

    def __init__(self, source: ModuleComplex, low: int) -> None:
        super().__init__(source, Reduction(Truncation(source, low), "truncated Cech complex"))

    def _cochain(self, n: int, vector: SparseMatrix) -> CechCochain:
        truncation = self.data.source
        assert isinstance(truncation, Truncation)
        entries = truncation.backend.entries(self.data.include(n, vector)) if vector else {}
        return CechCochain(self._source, n, {truncation.basis(n)[i]: c for (i, _), c in entries.items()})


class NoTruncation(CochainComplex, kind="no truncation", fields="source"):
    """Stands where the truncation theorem gives no complex, because no one bound serves all terms."""

    def __init__(self, source: ModuleComplex) -> None:
        super().__init__(source.ring.base_backend, source.top + source.ring.space.dimension)
        self.source = source

    def bottom(self, search: bool = False) -> None:
        return None

    def floor(self) -> int | None:
        return self.source.floor()

    def rank(self, n: int) -> Any:
        raise ValueError("the truncation of an unbounded complex has cohomology but no terms; use algorithm='transfer'")

    matrix = rank


class UnboundedTruncatedImage(Image, kind="unbounded truncated direct image"):
    """Each cohomology module comes from a bounded piece of the complex that is long enough for it."""

    def cohomology(self, n: int) -> Any:
        """Return the cohomology in degree ``n``, as a finitely presented module."""
        n = integer(n, "the degree")
        if n not in self._cohomology:
            self._cohomology[n] = TruncatedImage(self._source, n - self._source.ring.space.dimension - 1).cohomology(n)
        return self._cohomology[n]


def truncated_image(data: ModuleComplex) -> Image:
    source = free_model(data)
    bottom = source.bottom()
    # Finding out whether a resolution over a singular base ends can take very long.
    if bottom is None and not source.ring.base_backend.affine.relations:
        bottom = source.bottom(search=True)
    return UnboundedTruncatedImage(source, NoTruncation(source)) if bottom is None else TruncatedImage(source, bottom)
