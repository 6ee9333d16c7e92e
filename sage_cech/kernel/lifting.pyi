from array import array
from collections.abc import Iterable, Iterator, Sequence

# An integer, or a polynomial as the list of its coefficients.
_Value = int | Sequence[int]

EXACT: int
UNFINISHED: int
LARGER_RANK: int

class Lifting:
    """A matrix over ZZ or GF(p)[t], as triples (row, column, entry). Its columns from ``rank`` on are called free."""

    # Whether the first ``rank`` rows and columns are invertible modulo p, at t = 0. The methods need that.
    is_invertible: bool
    def __init__(
        self,
        height: int,
        width: int,
        rank: int,
        prime: int,
        entries: Iterable[tuple[int, int, _Value]],
        polynomials: bool = False,
    ) -> None: ...
    def probe(self, weights: Sequence[int]) -> Iterator[int]:
        """
        Lift the kernel vector whose free coordinates are their weights, which are below 2^20.

        Yield the weighted sum of the other coordinates, as the coefficients of the powers of p or t.
        The sequence ends only if there is no such vector.
        """

    def complete(self, denominator: _Value, steps: int, record: array[int] | None = None) -> int:
        """
        Look for kernel vectors of at most ``steps`` digits, with ``denominator`` in one free column each.

        ``record`` starts as zeros, and receives the other coordinates by digit, coordinate and vector.
        """
