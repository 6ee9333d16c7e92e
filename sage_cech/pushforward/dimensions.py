"""The dimensions of the cohomology of any complex over a field, by the cheapest route."""

from __future__ import annotations

from sage_cech.graded.bundles import best_model
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.pushforward.counting import CountedDimensions


def known_dimensions(data: ModuleComplex) -> CountedDimensions:
    """Return the dimensions of a complex. They are computed when they are asked for, and kept."""
    if "dimensions" not in data.notes:
        floor = data.floor()
        possible = None if floor is None else range(floor, data.top + data.ring.space.dimension + 1)
        data.notes["dimensions"] = CountedDimensions(best_model(data), possible)
    dimensions: CountedDimensions = data.notes["dimensions"]
    return dimensions


def dimension(data: ModuleComplex, n: int) -> int:
    return known_dimensions(data).dimension(n)


def euler_characteristic(data: ModuleComplex) -> int:
    return known_dimensions(data).euler_characteristic()
