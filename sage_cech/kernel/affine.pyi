from collections.abc import Sequence

from sage_cech.kernel.core import SparseMatrix

class AffineBasis:
    """
    A Gröbner basis of a row of polynomials over a prime field, with some variables set to 1 and some to 0.

    The order depends on the monomials that occur. Degrees past 2^15 - 1 raise an ``OverflowError``.
    """

    def __init__(self, row: SparseMatrix, ones: Sequence[int], zeros: Sequence[int]) -> None: ...
    def leading_exponents(self) -> list[tuple[int, ...]]:
        """Return the minimal generators of the ideal of leading monomials."""

    def reduced_basis(self) -> SparseMatrix:
        """Return the monic elements with those leading monomials, as a row."""
