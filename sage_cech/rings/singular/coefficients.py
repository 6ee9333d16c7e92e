"""Which coefficients Singular has, and which of them it takes for a field. Nothing else decides this."""

from __future__ import annotations

from sage.all import QQ, ZZ, PolynomialRing
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic
from sage.rings.fraction_field import FractionField_generic
from sage.rings.polynomial.multi_polynomial_libsingular import MPolynomialRing_libsingular

from sage_cech.rings.scalars import POLYNOMIAL_RINGS, is_field, is_small_characteristic
from sage_cech.sage_types import Ring

LARGEST_PRIME_FIELD = 2**31  # Singular computes modulo a larger prime as it does in a ring.


def travels_as_text(coefficients: Ring) -> bool:
    """Whether these are the integers or a prime field, whose polynomials the kernel can write and read."""
    is_residues = isinstance(coefficients, IntegerModRing_generic)
    return coefficients is ZZ or coefficients is QQ or (is_residues and is_field(coefficients))


def singular_has(coefficients: Ring) -> bool:
    """
    Whether Singular's Gröbner bases over these coefficients can be trusted.

    Modulo a composite number they cannot: ``lift`` returns wrong matrices there.
    """
    if travels_as_text(coefficients):
        return True
    if isinstance(coefficients, FractionField_generic) and not isinstance(coefficients.ring(), POLYNOMIAL_RINGS):
        return False
    if not is_field(coefficients) or not is_small_characteristic(coefficients):
        return False
    return isinstance(PolynomialRing(coefficients, 1, "v"), MPolynomialRing_libsingular)


def is_singular_field(coefficients: Ring) -> bool:
    """Whether Singular takes the coefficients for a field. Its resolutions and local orders are wrong otherwise."""
    return is_field(coefficients) and singular_has(coefficients) and coefficients.characteristic() < LARGEST_PRIME_FIELD


def needs_parameters_as_variables(coefficients: Ring) -> bool:
    """Whether these are rational functions over a prime field that is too large for Singular's gcds."""
    if not isinstance(coefficients, FractionField_generic) or not isinstance(coefficients.ring(), POLYNOMIAL_RINGS):
        return False
    constants = coefficients.ring().base_ring()
    return travels_as_text(constants) and not is_small_characteristic(constants)
