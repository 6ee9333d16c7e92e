from collections.abc import Iterable, Iterator, Sequence

EXACT: int
UNFINISHED: int
LARGER_RANK: int

class Lifting:
    """An integer matrix, as triples (row, column, entry). Its columns from ``rank`` on are called free."""

    is_invertible: bool  # Whether the first ``rank`` rows and columns are, modulo the prime. The methods need that.
    def __init__(
        self, height: int, width: int, rank: int, prime: int, entries: Iterable[tuple[int, int, int]]
    ) -> None: ...
    def probe(self, weights: Sequence[int]) -> Iterator[int]:
        """
        Lift the kernel vector whose free coordinates are their weights, which are below 2^20.

        Yield the weighted sum of the other coordinates, as the coefficients of the powers of the prime.
        The sequence ends only if there is no such vector.
        """

    def complete(self, denominator: int, steps: int) -> int:
        """Look for integer kernel vectors of at most ``steps`` digits, with ``denominator`` in one free column each."""
