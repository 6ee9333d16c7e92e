"""
Frobenius on the cohomology of the structure sheaf of a complete intersection.

On the Koszul complex the p-th power is x^a -> x^(pa) and k_a -> f_a^(p - 1) k_a. It keeps the cells.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from sage_cech.arguments import integer
from sage_cech.cech.blocks import (
    LARGEST_EXPONENT,
    Block,
    Mapped,
    ceiling_of,
    multiplied_out,
    project,
    unmapped,
    walker_of,
)
from sage_cech.cech.cup import Cocycles
from sage_cech.cech.first_page import check_size
from sage_cech.geometry.form_algebra import form_algebra
from sage_cech.geometry.products import forms_group
from sage_cech.graded.subscheme import Subscheme
from sage_cech.pushforward.cocycles import cocycles_of, coordinates_of
from sage_cech.rings.scalars import FINITE_RINGS
from sage_cech.sage_types import Matrix

if TYPE_CHECKING:
    from sage_cech.geometry.variety import Variety


def frobenius_matrix(variety: Variety, degree: object) -> Matrix:
    q, scheme = integer(degree, "the degree"), variety.scheme
    backend = scheme.ring.base_backend
    field = backend.ring
    if not isinstance(field, FINITE_RINGS) or not backend.is_field:
        raise ValueError(f"Frobenius needs a variety over a finite field, not over {field}")
    if not scheme.is_complete_intersection():
        raise NotImplementedError("Frobenius needs a complete intersection, with as many equations as its codimension")
    module, prime = forms_group(variety, 0, q), int(field.characteristic())
    if not module.ngens():
        return backend.to_sage(module.relation_matrix.select([], []))
    absolute = backend.to_sage(coordinates_of(module, _powers(scheme, cocycles_of(module), prime)))
    # The p-th power is semilinear; the power that fixes the field is linear.
    result = conjugate = absolute
    for _ in range(field.degree() - 1):
        conjugate = conjugate.apply_map(lambda c: c**prime)
        result = result * conjugate
    result.set_immutable()
    return result


def _powers(scheme: Subscheme, cocycles: Cocycles, prime: int) -> Cocycles:
    """Raise cocycles of the Koszul complex to the p-th power."""
    first, n, images = cocycles.first, cocycles.degree, {}
    for p, block in cocycles.cochains().items():
        ceiling = ceiling_of(first, n, p)
        if ceiling is not None:
            image = _times_equations(scheme, cocycles, p, _monomial_powers(cocycles, block, prime), ceiling)
            images[p] = [unmapped(first, p, image)]
    return Cocycles(first, n, project(first, n, images), cocycles.count)


def _monomial_powers(cocycles: Cocycles, block: Block, prime: int) -> Block:
    first, variables = cocycles.first, cocycles.first.source.ring.ngens()
    places = walker_of(first.cells).places()
    for row in range(len(block.places)):
        place = block.places.place(row)
        if prime * max(map(abs, place[:variables]), default=0) >= LARGEST_EXPONENT:
            raise OverflowError(f"the characteristic {prime} is too large for Frobenius")
        places.number([prime * exponent for exponent in place[:variables]] + list(place[variables:]))
    return Block(places, first.backend.mapped(block.values, first.backend, lambda c: c**prime))


def _times_equations(scheme: Subscheme, cocycles: Cocycles, p: int, block: Block, ceiling: list[int]) -> Block:
    """Multiply by f_a^(p - 1) where k_a is a factor. Only a small part of that power stays below the ceiling."""
    backend, walker = scheme.ring.backend, walker_of(cocycles.first.cells)
    subsets = [generator.monomial[0] for generator in form_algebra(scheme).basis(0, p)]
    for a, f in enumerate(scheme.equations if p else []):
        entries = {(j, j): f if a in subset else 1 for j, subset in enumerate(subsets)}
        factor = backend.matrix(len(subsets), len(subsets), entries)
        for _ in range(scheme.ring.base_ring().characteristic() - 1):
            block = multiplied_out(walker, Mapped(block, factor), ceiling)
            check_size(len(block.values), "a power of the equations")
            if not block.values:
                return block
    return block
