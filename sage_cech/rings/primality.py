"""Proofs that an ideal of a polynomial ring is prime. They take a primary decomposition, so ask only when needed."""

from __future__ import annotations

from sage.all import GF, QQ, ZZ, gcd, lcm

from sage_cech.kernel.core import SparseMatrix
from sage_cech.rings.scalars import LARGEST_FACTORY_PRIME, Terms, is_small_characteristic, matrix_terms
from sage_cech.rings.singular.coefficients import is_singular_field
from sage_cech.rings.singular.door import Singular
from sage_cech.sage_types import Ring


def is_proved_prime(ring: Singular, ideal: SparseMatrix, local_ring: Singular) -> bool:
    """Whether a row is shown to generate a prime ideal of ``local_ring``, which is ``ring`` in an order of its own."""
    if not ideal:
        return True
    if ring.coefficients is ZZ:
        return local_ring is ring and _is_prime_over_integers(ring, ideal)
    if not is_singular_field(ring.coefficients) or not is_small_characteristic(ring.coefficients):
        return False
    try:
        components = ring.call("cech_primary_decomposition", ideal)
    except RuntimeError:
        return False  # Singular cannot factor over every field.
    one = ring.arithmetic.identity(1)
    present = [(primary, prime) for primary, prime in components if local_ring.outside(prime, one)]
    return len(present) == 1 and not ring.outside(*present[0])


def _is_prime_over_integers(ring: Singular, ideal: SparseMatrix) -> bool:
    """A domain has a prime characteristic, or else it has no torsion and so lies in its extension to QQ."""
    characteristic = ZZ(gcd([ZZ(c) for powers, c in _leading_terms(ring, ideal) if not powers]))
    if characteristic:
        is_usable = characteristic < LARGEST_FACTORY_PRIME and characteristic.is_prime()
        return is_usable and _is_prime_over(GF(characteristic), ideal)
    return is_torsion_free(ring, ideal) and _is_prime_over(QQ, ideal)


def is_torsion_free(ring: Singular, ideal: SparseMatrix) -> bool:
    """Whether no integer is a zero divisor modulo a nonzero ideal of ZZ[v]."""
    # Only the primes that divide a leading coefficient can be one.
    suspects = lcm([ZZ(c) for _, c in _leading_terms(ring, ideal)])
    return not ring.outside(ideal, ring.syzygies(ring.arithmetic.matrix(1, 1, {(0, 0): [((), suspects)]}, list), ideal))


def _leading_terms(ring: Singular, ideal: SparseMatrix) -> Terms:
    return [term for (term,) in matrix_terms(ring.run("leading", 1, ideal)).values()]


def _is_prime_over(field: Ring, ideal: SparseMatrix) -> bool:
    ring = Singular(field, ideal.arithmetic.variables)
    row = ring.arithmetic.matrix(1, ideal.ncols, matrix_terms(ideal), lambda terms: [(p, field(c)) for p, c in terms])
    return is_proved_prime(ring, row, ring)
