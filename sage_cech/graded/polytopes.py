"""Rational polytopes of characters, in the form in which the kernel walks through their lattice points."""

from __future__ import annotations

from collections.abc import Sequence

from ppl import C_Polyhedron, Linear_Expression

Polytope = list[list[list[int]]]


def above(rays: Sequence[Sequence[int]], bounds: Sequence[int]) -> C_Polyhedron:
    """Return the polytope where each <m, ray> + bound is nonnegative."""
    region = C_Polyhedron(len(rays[0]), "universe")
    for ray, bound in zip(rays, bounds):
        region.add_constraint(Linear_Expression(list(ray), bound) >= 0)
    return region


def projections(region: C_Polyhedron) -> Polytope:
    """Describe a nonempty polytope by its projections, as the kernel walks through it."""
    region, levels = C_Polyhedron(region), []
    for size in range(region.space_dimension(), 0, -1):
        region.remove_higher_space_dimensions(size)
        level = []
        for constraint in region.minimized_constraints():
            row = [int(constraint.inhomogeneous_term()), *map(int, constraint.coefficients())]
            if len(row) > size and row[size]:
                level += [row, [-c for c in row]] if constraint.is_equality() else [row]
        levels.append(level)
    return levels[::-1]
