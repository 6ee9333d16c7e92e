"""The sign patterns of a toric divisor that can carry cohomology, each with its polytope of characters."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from ppl import C_Polyhedron, Linear_Expression


def primitive_collections(count: int, faces: set[tuple[int, ...]]) -> list[int]:
    """Return the minimal sets of rays that span no cone, as bit masks."""
    candidates = ((*face, ray) for face in faces for ray in range(face[-1] + 1 if face else 0, count))
    minimal = (c for c in candidates if c not in faces and all(part in faces for part in combinations(c, len(c) - 1)))
    return [sum(1 << ray for ray in collection) for collection in minimal]


def chambers(
    rays: Sequence[Sequence[int]], collections: list[int], divisor: Sequence[int]
) -> Iterator[tuple[bytes, Any]]:
    """
    Yield the sign patterns that some real character has, with the polyhedron of such characters.

    The search fixes one sign after another. It leaves a branch when the polyhedron is empty, or when
    the rays of either sign cannot be a union of primitive collections: then the cones on them, or by
    Alexander duality on the others, form a contractible complex. So it takes polynomial time in a
    fixed dimension.
    """
    count = len(rays)
    forms = [Linear_Expression(list(ray), a) for ray, a in zip(rays, divisor)]
    sides = [(form >= 0, form <= -1) for form in forms]

    def is_union(chosen: int, excluded: int) -> bool:
        covered = 0
        for collection in collections:
            if not collection & excluded:
                covered |= collection
        return not chosen & ~covered

    stack = [(0, 0, C_Polyhedron(len(rays[0]), "universe"))]
    while stack:
        k, negative, region = stack.pop()
        if k == count:
            yield bytes(negative >> ray & 1 for ray in range(count)), region
            continue
        for sign in (1, 0):
            minus = negative | sign << k
            plus = ~minus & ((2 << k) - 1)
            if is_union(minus, plus) and is_union(plus, minus):
                smaller = C_Polyhedron(region)
                smaller.add_constraint(sides[k][sign])
                if not smaller.is_empty():
                    stack.append((k + 1, minus, smaller))
