"""Hodge numbers."""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, matrix

from sage_cech.arguments import integer
from sage_cech.complexes.free_complex import generic_rank
from sage_cech.geometry.variety import as_variety
from sage_cech.pushforward.chart import Typeset
from sage_cech.saving import Saved


class HodgeDiamond(Saved, Typeset, kind="Hodge diamond", fields="_numbers"):
    r"""
    The numbers `h^{p,q} = h^q(\Omega^p)`, indexed by ``[p, q]``.

    They print with `h^{0,0}` at the bottom and `p` rising to the left.
    """

    def __init__(self, numbers: list[list[Any]]) -> None:
        self._numbers = numbers

    def __getitem__(self, key: Any) -> Any:
        if not isinstance(key, tuple) or len(key) != 2:
            raise TypeError(f"a Hodge number is diamond[p, q], not diamond[{key!r}]")
        p, q = integer(key[0], "p"), integer(key[1], "q")
        return self._numbers[p][q] if min(p, q) >= 0 and max(p, q) < len(self._numbers) else ZZ.zero()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, HodgeDiamond) and self._numbers == other._numbers

    def __hash__(self) -> int:
        return hash(tuple(map(tuple, self._numbers)))

    def _lines(self) -> list[list[str]]:
        n = len(self._numbers) - 1
        cells = {(p + q, q - p): str(h) for p, row in enumerate(self._numbers) for q, h in enumerate(row)}
        return [[cells.get((k, j), "") for j in range(-n, n + 1)] for k in range(2 * n, -1, -1)] or [["0"]]

    def _repr_(self) -> str:
        lines = self._lines()
        width = max(len(cell) for line in lines for cell in line)
        return "\n".join(" ".join(cell.center(width) for cell in line).rstrip() for line in lines)

    def _latex_(self) -> str:
        lines = self._lines()
        return rf"\begin{{array}}{{{'c' * len(lines[0])}}} " + r" \\ ".join(map(" & ".join, lines)) + r" \end{array}"

    def dimension(self) -> Any:
        """Return the dimension of the variety."""
        return ZZ(len(self._numbers) - 1)

    def matrix(self) -> Any:
        """Return the numbers as a matrix, with row `p` and column `q`."""
        return matrix(ZZ, self._numbers)

    def euler_characteristic(self) -> Any:
        """Return the alternating sum, which for a smooth complex variety is the topological Euler number."""
        return sum(((-1) ** (p + q) * h for p, row in enumerate(self._numbers) for q, h in enumerate(row)), ZZ.zero())


def hodge_numbers(X: Any, equations: Any = ()) -> HodgeDiamond:
    r"""
    Return the numbers `h^q(\Omega^p)`; for a family, those of its generic fibre.

    ``X`` and ``equations`` are as for :func:`differentials`, which says what `\Omega^p` is on a
    singular variety. Serre duality halves the work only where ``X`` is proved smooth.

    EXAMPLES::

        sage: from sage_cech import *
        sage: P = ProjectiveSpace(QQ, 4)
        sage: H = hodge_numbers(P, [sum(x^5 for x in P.gens())]); H
                     1
                 0       0
             0       1       0
         1      101     101      1
             0       1       0
                 0       0
                     1
        sage: H[2, 1], H.euler_characteristic()
        (101, -200)
    """
    variety = as_variety(X, equations)
    scheme = variety.scheme
    n = scheme.dimension()
    symmetric = scheme.ring.base_backend.is_field and scheme.has_euler_sequence() and scheme.is_smooth()
    numbers: list[list[Any]] = []
    for p in range(n + 1):
        if symmetric and 2 * p > n:
            numbers.append(numbers[n - p][::-1])
        else:
            image = variety.differentials(p).direct_image()
            numbers.append([generic_rank(image, q) for q in range(n + 1)])
    return HodgeDiamond(numbers)
