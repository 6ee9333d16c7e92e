"""
Chern classes, of the sheaves that have a finite complex of line bundles.

By Whitney's formula they are polynomials in the classes of the divisors of the ambient space. Their
coefficients are integers, so nothing needs to be invertible in the base.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from sage_cech.arguments import integer
from sage_cech.cech.cup import Cocycles
from sage_cech.cech.first_page import FirstPage
from sage_cech.geometry.form_algebra import form_algebra, model_kind
from sage_cech.geometry.products import forms_group
from sage_cech.graded.bundles import line_bundle_complex
from sage_cech.graded.divisors import alternating_census, chern_polynomial, divisor_ring, divisor_terms, in_base
from sage_cech.graded.koszul_modules import sign_of
from sage_cech.graded.subscheme import Subscheme
from sage_cech.pushforward.classes import CohomologyClass, class_in
from sage_cech.pushforward.cocycles import first_page_of
from sage_cech.sage_types import Polynomial
from sage_cech.sheaves.complex import GradedComplex

if TYPE_CHECKING:
    from sage_cech.geometry.variety import Variety


def divisor_cocycle(scheme: Subscheme, first: FirstPage, k: int, polynomial: Polynomial) -> Cocycles:
    """Write a form of degree k in the divisors on the first page of a conormal complex, where a divisor is -u."""
    entries = {}
    for u, c in divisor_terms(scheme.ring.space, polynomial):
        _, row = form_algebra(scheme).locate(k, k, ((), (), (), u))
        entries[row, 0] = in_base(scheme.ring, sign_of(k) * c)
    return Cocycles(first, k, {k: first.backend.matrix(first.rank(k, 0), 1, entries)})


def divisor_class(variety: Variety, k: int, polynomial: Polynomial) -> CohomologyClass:
    """Return the class of a form of degree k in the divisors of the ambient space."""
    module, scheme = forms_group(variety, k, k), variety.scheme
    if not module.ngens() or not polynomial:
        zero: CohomologyClass = module.zero()
        return zero
    first = first_page_of(module)
    if model_kind(first.source, scheme):
        return class_in(module, divisor_cocycle(scheme, first, k, polynomial))
    raise NotImplementedError("Chern classes need a complete intersection")


def chern_class(variety: Variety, degree: object, sheaf: object) -> CohomologyClass:
    k, scheme = integer(degree, "the degree of a Chern class", least=0), variety.scheme
    if not isinstance(sheaf, GradedComplex):
        raise TypeError(f"a Chern class needs a sheaf or a complex, not {sheaf!r}")
    if not scheme.has_same_equations(sheaf.scheme) and not (
        scheme.ring == sheaf.scheme.ring and scheme.is_same(sheaf.scheme)
    ):
        raise ValueError("the sheaf lives on another variety: use its restrict(Y) or its pushforward(X) first")
    scheme.ring.space.check_simplicial("a Chern class")
    if not k or k > scheme.ring.space.dimension:
        return divisor_class(variety, k, divisor_ring(scheme.ring.space)(0 if k else 1))
    lines = line_bundle_complex(sheaf.data, sheaf.scheme)
    if lines.bottom(search=True) is None:
        raise NotImplementedError(
            "Chern classes need a finite complex of line bundles O(d) on the variety, and the resolution of this "
            "sheaf does not end; for the class of a subvariety or of a divisor, use cycle_class"
        )
    return divisor_class(variety, k, chern_polynomial(scheme.ring.space, alternating_census(lines), k))
