"""Dimensions of the cokernels of matrices over a polynomial ring, over its field of coefficients."""

from __future__ import annotations

from sage.all import ZZ, TermOrder, oo

from sage_cech.kernel.core import SparseMatrix
from sage_cech.rings.scalars import dense_exponents, matrix_terms, multiples
from sage_cech.rings.singular.coefficients import is_singular_field
from sage_cech.rings.singular.door import Singular
from sage_cech.rings.staircase import Exponents, count_standard_monomials
from sage_cech.sage_types import Integer


def leading_monomials(ring: Singular, span: SparseMatrix) -> list[list[Exponents]]:
    """For each row, the exponents of the leading terms there of a standard basis."""
    exponents: list[list[Exponents]] = [[] for _ in range(span.nrows)]
    if span:
        for (row, _), ((powers, _),) in matrix_terms(ring.run("leading", span.nrows, span)).items():
            exponents[row].append(dense_exponents(powers, ring.variables))
    return exponents


def colength(ring: Singular, span: SparseMatrix) -> Integer:
    """Count the standard monomials, of which there may be infinitely many."""
    counts = [count_standard_monomials(row, ring.variables) for row in leading_monomials(ring, span)]
    return oo if None in counts else ZZ(sum(count or 0 for count in counts))


def at_origin(ring: Singular, span: SparseMatrix, count: int) -> Integer:
    """Return the dimension of the localisation where the first ``count`` variables vanish."""
    if not is_singular_field(ring.coefficients):
        return _by_global_orders(ring, span, count)
    order = TermOrder("negdegrevlex", count)
    if count < ring.variables:
        order += TermOrder("lex", ring.variables - count)
    return colength(Singular(ring.coefficients, ring.variables, order), span)


def _by_global_orders(ring: Singular, span: SparseMatrix, count: int) -> Integer:
    size = span.nrows

    def powers(variables: range, exponent: int) -> SparseMatrix:
        """Return the free module times the ideal of the powers of some variables."""
        terms = {(0, j): [([(v, exponent)], ring.coefficients.one())] for j, v in enumerate(variables)}
        return multiples(ring.arithmetic.matrix(1, len(terms), terms, list), size)

    def truncated(module: SparseMatrix, exponent: int) -> Integer:
        return colength(ring, module.beside(powers(range(count), exponent)))

    def saturation(module: SparseMatrix, v: int) -> SparseMatrix:
        while module and ring.outside(module, larger := ring.syzygies(powers(range(v, v + 1), 1), module)):
            module = larger
        return module

    # The length is finite if each variable is nilpotent on the localisation.
    if size and any(truncated(saturation(span, v), 1) for v in range(count)):
        return oo
    exponent = 1
    while truncated(span, exponent) != truncated(span, 2 * exponent):
        exponent *= 2
    return truncated(span, exponent)
