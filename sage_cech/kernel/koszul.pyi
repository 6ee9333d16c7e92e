from collections.abc import Sequence

from sage_cech.kernel.core import Arithmetic, SparseMatrix

MOST_EQUATIONS: int

class LineBundles:
    """The line bundles k_I g of a module over a Koszul algebra. A subset I has one bit for each equation."""

    def __init__(
        self,
        dimensions: Sequence[int],
        equations: Sequence[Sequence[int]],
        degrees: Sequence[int],
        twists: Sequence[Sequence[int]],
    ) -> None:
        """Take the dimensions of the factors, the twists of the k_a, and the degrees and twists of the generators."""

    def page_ranks(self, counts: Sequence[int]) -> dict[tuple[int, int], int]:
        """Return the nonzero ranks of the first page, if each generator is there so many times."""

    def block(self, p: int, q: int) -> list[tuple[int, int]]:
        """List the pairs (I, g) of degree p whose line bundle has H^q."""

    def transfer(
        self,
        base: Arithmetic,
        p: int,
        q: int,
        equations: SparseMatrix,
        parts: dict[int, SparseMatrix],
        blocks: Sequence[Sequence[tuple[int, int, int]]],
        vectors: SparseMatrix | None,
    ) -> list[SparseMatrix]:
        """Apply D_1, D_2, ... to vectors of E_1^{p,q}. A block lists triples (I, g, sign); see ``KoszulJob``."""
