from collections.abc import Sequence

from sage_cech.kernel.transfer import Geometry

_Chain = list[tuple[int, int]]
# For each k, the inequalities of the projection to the first k + 1 coordinates; see toric.hpp.
_Polytope = Sequence[Sequence[Sequence[int]]]

def count_points(polytope: _Polytope, limit: int) -> int:
    """Count the lattice points of a polytope, stopping once past ``limit``."""

class ToricGeometry(Geometry):
    def __init__(
        self,
        rays: Sequence[Sequence[int]],
        cones: Sequence[Sequence[int]],
        degrees: Sequence[int],
        boundary: Sequence[_Chain],
    ) -> None: ...
    def add_twist(self, divisor: Sequence[int], polytopes: Sequence[_Polytope], ranks: Sequence[int]) -> int: ...
    def betti_numbers(self, pattern: bytes) -> list[int]: ...
    def contraction(self, pattern: bytes) -> tuple[list[list[_Chain]], list[_Chain], list[_Chain]]: ...
    def monomials(self, divisor: Sequence[int], polytope: _Polytope) -> list[tuple[int, ...]]: ...
