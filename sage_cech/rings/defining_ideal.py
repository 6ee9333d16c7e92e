"""The Gröbner work that Sage does on a quotient ring, done where it can be interrupted."""

from __future__ import annotations

from sage.all import Sequence

from sage_cech.rings.extensions import affine
from sage_cech.rings.groebner import GroebnerBackend
from sage_cech.rings.quotients import is_local_quotient, is_singular_quotient
from sage_cech.rings.scalars import is_field
from sage_cech.rings.singular.coefficients import is_singular_field, singular_has
from sage_cech.rings.singular.door import Singular
from sage_cech.sage_types import Ring


def prepare_quotient(ring: Ring) -> None:
    """Hand Sage the reduced Gröbner basis that it would compute for the first element of a quotient ring."""
    if not is_singular_quotient(ring):
        return
    cover, ideal = ring.cover_ring(), ring.defining_ideal()
    description = affine(cover)
    is_plain = len(description.images) == cover.ngens() and singular_has(description.coefficients)
    has_order = not is_local_quotient(ring) or is_singular_field(description.coefficients)
    if ideal.groebner_basis.is_in_cache() or ideal.ngens() < 2 or not is_plain or not has_order:
        return
    backend = GroebnerBackend(cover)
    ordered = Singular(description.coefficients, cover.ngens(), cover.term_order())
    found = backend.down(ordered.run("basis", 1, backend.span(backend.column(ideal.gens()).transpose())))
    basis = [f * ~f.lc() if is_field(cover.base_ring()) else f for f in backend.entries(found).values()]
    ideal.groebner_basis.set_cache(Sequence(sorted(basis, reverse=True) or [cover.zero()], cover, immutable=True))
