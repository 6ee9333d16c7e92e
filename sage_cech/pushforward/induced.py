"""The maps that a morphism induces on direct images and on pages."""

from __future__ import annotations

from typing import Any

from sage_cech.cech.first_page import FirstPage
from sage_cech.complexes.bigraded import Parts, add_parts
from sage_cech.complexes.morphism import FreeComplexMorphism
from sage_cech.graded.chain_maps import ChainMap
from sage_cech.graded.operations import Cone
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.morphism import morphism_of
from sage_cech.pushforward.direct_image import DirectImage
from sage_cech.pushforward.entry import Entry


class InducedMorphism(FreeComplexMorphism, kind="induced morphism", fields="_cone"):
    """The transfer of the cone of a morphism has the transferred morphism as its off-diagonal block."""

    _domain: DirectImage
    _codomain: DirectImage

    def __init__(self, domain: DirectImage, codomain: DirectImage, lifted: ChainMap) -> None:
        super().__init__(domain, codomain, {})
        self._cone = FirstPage(Cone(lifted))

    def _transfer(self, p: int, q: int, vectors: SparseMatrix, order: int | None = None) -> Parts:
        """Map vectors of E_1^{p,q} of the source to the first page of the target."""
        cone, source = self._cone, self._domain.filtered.first
        padded = cone.backend.arithmetic.assemble(cone.rank(p - 1, q), vectors.ncols, [(vectors, 0, 0)])
        images = cone.apply(p - 1, q, padded, order)
        return {k: image.select(range(source.rank(k + 1, p + q - k), image.nrows)) for k, image in images.items()}

    def _compute(self, n: int) -> SparseMatrix:
        count = int(self._domain.rank(n))
        if not count or not self._codomain.rank(n):
            return super()._compute(n)
        images: Parts = {}
        for p, part in self._domain._to_first_page(n, self._cone.backend.arithmetic.identity(count)).items():
            add_parts(images, self._transfer(p, n - p, part))
        return self._codomain._from_first_page(n, images, count)


def on_entries(morphism: InducedMorphism, source: Entry, target: Entry, p: int, q: int) -> Any:
    """Return the map between the entries of two pages in one place."""
    images = morphism._transfer(p, q, source._lifts(), 1) if source.ngens() and target.ngens() else {}
    return morphism_of(source, target, target._from_first_page(images[p])) if images else source._Hom_(target).zero()
