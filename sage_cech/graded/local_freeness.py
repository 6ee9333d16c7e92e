"""Whether the sheaf of a module is locally free on a subscheme."""

from __future__ import annotations

from sage_cech.graded.bundles import bundle_complex, finite_complex
from sage_cech.graded.constructions import presentation_on
from sage_cech.graded.line_bundles import DualOfLineBundles, LineBundles
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.operations import kronecker_product
from sage_cech.graded.subquotients import is_exact, is_zero_sheaf
from sage_cech.graded.subscheme import Subscheme
from sage_cech.rings.scalars import matrix_terms, multiples


def is_locally_free(module: ModuleComplex, scheme: Subscheme) -> bool:
    """Decide by the cheapest test that applies."""
    if bundle_complex(module, scheme) is not None:
        return True
    if (lines := finite_complex(module, scheme)) is not None:
        return _has_length_at_most(lines, 0)
    dimension = scheme.smooth_dimension() if scheme.count else None
    # On a smooth variety a sheaf is locally free if it is as deep as the functions.
    if dimension is not None and (lines := finite_complex(module, Subscheme(scheme.ring, []))) is not None:
        return _has_length_at_most(lines, scheme.ring.space.dimension - dimension)
    return _splits_locally(module, scheme)


def _has_length_at_most(resolution: LineBundles, length: int) -> bool:
    """Whether a finite resolution can locally be cut down to some length."""
    dual = DualOfLineBundles(resolution)
    return is_exact(dual, range(length + 1, dual.top + 1))


def _splits_locally(module: ModuleComplex, scheme: Subscheme) -> bool:
    """The cokernel of A is locally free where A X A = A can be solved. Find the ideal of the r with A X A = r A."""
    relations, backend = presentation_on(module, scheme).matrix(-1), module.backend
    size = relations.nrows * relations.ncols
    entries = {(i * relations.ncols + j, 0): terms for (i, j), terms in matrix_terms(relations).items()}
    solvable = kronecker_product(relations, relations.transpose()).beside(multiples(scheme.ideal(), size))
    return is_zero_sheaf(module.ring, backend.kernel(backend.arithmetic.matrix(size, 1, entries, list), solvable))
