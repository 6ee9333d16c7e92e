"""The direct image: the transferred complex with all its units cancelled."""

from __future__ import annotations

from typing import Any

from sage.all import latex

from sage_cech.arguments import integer
from sage_cech.cech.cochain import CechCochain, zigzag
from sage_cech.cech.first_page import FirstPage
from sage_cech.cech.truncation import Truncation
from sage_cech.graded.complex import GradedComplex
from sage_cech.graded.engine import provides
from sage_cech.graded.recipes import Recipe
from sage_cech.graded.resolution import free_model
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.bigraded import Bigraded, Parts, Total
from sage_cech.modules.free_complex import FreeComplex
from sage_cech.modules.homology import Homology
from sage_cech.modules.homology_module import HomologyModule
from sage_cech.modules.lazy import LazyComplex, Reduction
from sage_cech.modules.module import FinitelyPresentedElement
from sage_cech.pushforward.filtered import Filtered


@provides("filtered")
def filtered_complex(complex: GradedComplex) -> Filtered:
    return Filtered(FirstPage(free_model(complex._recipe)))


class CohomologyClass(FinitelyPresentedElement):
    """An element of a higher direct image."""

    def cech_representative(self) -> CechCochain:
        r"""
        Return a cocycle of the total Čech complex of ``resolution()`` that represents this class.

        EXAMPLES:

        The class of a hyperplane in `H^1(\Omega^1)`::

            sage: from sage_cech import *
            sage: H = differentials(CoxRing(ZZ, [2])).sheaf_cohomology(1)
            sage: c = H.gen(0).cech_representative()
            sage: c.degree(), c.is_zero(), c.is_cocycle()
            (1, False, True)
        """
        module = self.parent()
        cochain: CechCochain = module._image._cochain(module._degree, module._representatives(self))
        return cochain


class CohomologyModule(HomologyModule, kind="higher direct image", fields="_image _degree"):
    r"""The module `R^n\pi_*`, whose elements have Čech representatives."""

    Element = CohomologyClass

    def __init__(self, image: Image, degree: int, data: Homology) -> None:
        self._image, self._degree = image, degree
        super().__init__(image._complex.backend, data)


class Image(FreeComplex, fields="_source"):
    """A direct image, by either algorithm."""

    def __init__(self, source: Recipe, reduced: LazyComplex) -> None:
        super().__init__(reduced)
        self._source = source

    def _repr_(self) -> str:
        return f"Direct image from {self._source.ring._space}: a complex of free modules over {self.base_ring()}"

    def _latex_(self) -> str:
        space = self._source.ring._space.latex()
        return rf"R\pi_* \text{{ from }} {space} \text{{ to }} \operatorname{{Spec}} {latex(self.base_ring())}"

    def _module(self, n: int, data: Homology) -> HomologyModule:
        return CohomologyModule(self, n, data)

    def _cochain(self, n: int, vector: SparseMatrix) -> CechCochain:
        raise NotImplementedError


@provides("transfer")
class DirectImage(Image, kind="direct image", fields="_filtered _bigraded"):
    r"""
    The complex `R\pi_* M`; see :meth:`GradedComplex.direct_image`.

    Degree `n` needs only the terms of `M` from about `n - \dim - 3` on, and nothing below is computed.
    Over a field the differentials are zero.
    """

    _complex: Reduction

    def __init__(self, complex: GradedComplex) -> None:
        self._filtered: Filtered = complex._result("filtered")
        first = self._filtered.first
        # Over a field ranks decide everything, and they are cheapest without a change of basis in between.
        self._bigraded: Bigraded = first if first.backend.is_field else self._filtered
        super().__init__(first.source, Reduction(Total(self._bigraded), "direct image"))

    def _to_first_page(self, n: int, vectors: SparseMatrix) -> Parts:
        parts = self._bigraded.split(n, self._complex.include(n, vectors))
        return self._filtered.include(n, parts) if self._bigraded is self._filtered else parts

    def _from_first_page(self, n: int, parts: Parts, count: int) -> SparseMatrix:
        parts = self._filtered.project(n, parts) if self._bigraded is self._filtered else parts
        return self._complex.project(n, self._bigraded.join(n, parts, count))

    def _cochain(self, n: int, vector: SparseMatrix) -> CechCochain:
        parts = self._to_first_page(n, vector) if vector else {}
        return CechCochain(self._source, n, zigzag(self._filtered.first, n, parts, n))


class TruncatedImage(Image, kind="truncated direct image"):
    """The direct image by the truncation theorem, of the terms of a free complex from one degree on."""

    _complex: Reduction

    def __init__(self, source: Recipe, low: int) -> None:
        super().__init__(source, Reduction(Truncation(source, low), "truncated Cech complex"))

    def _cochain(self, n: int, vector: SparseMatrix) -> CechCochain:
        truncation = self._complex.source
        assert isinstance(truncation, Truncation)
        entries = truncation.backend.entries(self._complex.include(n, vector)) if vector else {}
        return CechCochain(self._source, n, {truncation.basis(n)[i]: c for (i, _), c in entries.items()})


class NoTruncation(LazyComplex, kind="no truncation", fields="source"):
    """Stands where the truncation theorem gives no complex, because no one bound serves all terms."""

    def __init__(self, source: Recipe) -> None:
        super().__init__(source.ring._base, source.top + source.ring._space.dimension)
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
            self._cohomology[n] = TruncatedImage(self._source, n - self._source.ring._space.dimension - 1).cohomology(n)
        return self._cohomology[n]


@provides("truncation")
def truncated_image(complex: GradedComplex) -> Image:
    source = free_model(complex._recipe)
    bottom = source.bottom()
    # Finding out whether a resolution over a singular base ends can take very long.
    if bottom is None and not source.ring._base.affine.relations:
        bottom = source.bottom(search=True)
    return UnboundedTruncatedImage(source, NoTruncation(source)) if bottom is None else TruncatedImage(source, bottom)
