from collections.abc import Sequence

from sage_cech.kernel.core import SparseMatrix
from sage_cech.kernel.fan import ToricGeometry
from sage_cech.kernel.transfer import ProductGeometry

_Chain = list[tuple[int, int]]

class Places:
    """Numbers the rows of a matrix of cochains. A place is a Laurent monomial, a cell and a generator, in one tuple."""

    def __len__(self) -> int: ...
    def number(self, place: Sequence[int]) -> int:
        """Return the row of a place, which is a new one if the place is."""

    def place(self, number: int) -> tuple[int, ...]: ...
    def generators(self) -> list[int]:
        """List the generators that occur."""

class Walker:
    """A contraction of the Čech complexes of the line bundles. Twists are given by their numbers in the geometry."""

    @staticmethod
    def on_product(geometry: ProductGeometry) -> Walker:
        """Follow the faces {0, ..., k}, each written as k. The projection needs no others."""

    @staticmethod
    def on_faces(geometry: ProductGeometry, dimensions: Sequence[int], intervals: bool) -> Walker:
        """Follow all faces, or the intervals, without a projection. A face is a bit mask, or 0 for all vertices."""

    @staticmethod
    def on_fan(geometry: ToricGeometry) -> Walker:
        """Follow all cones, each written as its number."""

    def multiplier(self) -> Walker:
        """Return a walker on the same cells whose homotopy is the identity, so that a step just applies its map."""

    def places(self) -> Places: ...
    def raised_ceiling(self, twist: int, q: int, ceiling: Sequence[int]) -> list[int]:
        """Raise each entry to the largest exponent of its variable in the basis of H^q of a twist."""

    def included(self, twists: Sequence[int], q: int, vectors: SparseMatrix, places: Places) -> SparseMatrix:
        """Write vectors of one entry of the first page as cochains."""

    def step(
        self,
        sources: Places,
        cochains: SparseMatrix,
        map: SparseMatrix,
        twists: Sequence[int],
        q: int,
        projects: bool,
        targets: Places | None,
        ceiling: Sequence[int],
    ) -> tuple[SparseMatrix, SparseMatrix]:
        """Apply a map, then the projection, and the homotopy if it has ``targets``; see ``StepJob``."""

class Diagonal:
    @staticmethod
    def of_product(dimensions: Sequence[int]) -> Diagonal: ...
    @staticmethod
    def listed(terms: Sequence[Sequence[int]]) -> Diagonal:
        """Take the terms (cell, left cell, right cell, coefficient)."""

    def cup(
        self,
        lefts: Places,
        left: SparseMatrix,
        rights: Places,
        right: SparseMatrix,
        pairing: Sequence[Sequence[int]],
        targets: Places,
        ceiling: Sequence[int],
    ) -> SparseMatrix:
        """Multiply each left cochain by the one right cochain; see ``CupJob``."""

def contraction(
    degrees: Sequence[int], boundary: Sequence[_Chain]
) -> tuple[list[list[_Chain]], list[_Chain], list[_Chain]]:
    """Return the inclusion, the projection and the homotopy of a small complex of abelian groups."""
