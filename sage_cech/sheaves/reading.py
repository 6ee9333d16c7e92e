"""Terms and maps as users write them, checked and turned into the kernel's arrays."""

from __future__ import annotations

from typing import Any

from sage_cech.arguments import integer, is_sequence
from sage_cech.graded.cox_ring import CoxRing
from sage_cech.graded.degrees import read_twists, source_twists
from sage_cech.graded.module_complex import Term
from sage_cech.graded.spaces import Twist
from sage_cech.kernel.core import SparseMatrix


def read_term(ring: CoxRing, value: Any, p: int) -> Term:
    """Check a user's list of twists, or graded module."""
    if not hasattr(value, "presentation") or not hasattr(value, "graded_ring"):
        twists = read_twists(ring, value, f"term {p}")
        return twists, ring.backend.arithmetic.zero(len(twists), 0)
    if value.graded_ring() != ring:
        raise ValueError(f"term {p} is a module over another Cox ring")
    return value.data.twists(0), value.data.relations(0)


def read_map(ring: CoxRing, value: Any, source: list[Twist], target: list[Twist], what: str) -> SparseMatrix:
    """Check the shape and the degrees of a user's matrix; None and 0 are the zero map."""
    if value is None or (not hasattr(value, "nrows") and not is_sequence(value) and value == 0):
        value = {}
    matrix = ring.backend.read(value, len(target), len(source), what)
    source_twists(ring, matrix, target, what, source)
    return matrix


def by_degree(values: Any, what: str) -> list[tuple[int, Any]]:
    if isinstance(values, (list, tuple)):
        return list(enumerate(values))
    if not isinstance(values, dict):
        raise TypeError(f"the {what} must be a dict indexed by the degree, not {values!r}")
    return [(integer(p, f"a key of the {what}"), value) for p, value in values.items()]
