"""The dimensions of the cohomology of any complex over a field, by the cheapest route."""

from __future__ import annotations

from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.resolution import free_model
from sage_cech.pushforward.counting import CountedDimensions


def known_dimensions(data: ModuleComplex) -> CountedDimensions:
    """Return the dimensions of a complex. They are computed when they are asked for, and kept."""
    if "dimensions" not in data.notes:
        data.notes["dimensions"] = CountedDimensions(free_model(data))
    dimensions: CountedDimensions = data.notes["dimensions"]
    return dimensions
