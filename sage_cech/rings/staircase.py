"""The monomials outside a monomial ideal. Singular's own count ignores free summands, so we make ours."""

from __future__ import annotations

Exponents = tuple[int, ...]


def is_finite(generators: list[Exponents], variables: int) -> bool:
    """Whether the ideal contains a power of each variable."""
    return all(any(sum(e) == e[k] for e in generators) for k in range(variables))


def count_standard_monomials(generators: list[Exponents], variables: int) -> int | None:
    """Count the monomials outside the ideal; None stands for infinitely many."""
    return _count(frozenset(generators), {}) if is_finite(generators, variables) else None


def _count(generators: frozenset[Exponents], known: dict[frozenset[Exponents], int]) -> int:
    """Cut the staircase into slabs along the first variable."""
    if any(not any(e) for e in generators):
        return 0
    if not generators:
        return 1
    if generators not in known:
        cuts = sorted({0} | {e[0] for e in generators})
        known[generators] = sum(
            (high - low) * _count(frozenset(e[1:] for e in generators if e[0] <= low), known)
            for low, high in zip(cuts, cuts[1:])
        )
    return known[generators]


def has_codimension(generators: list[Exponents], least: int) -> bool:
    """Whether the zero set is empty or has at least the given codimension: no fewer variables meet every generator."""

    def can_meet(supports: set[frozenset[int]], budget: int) -> bool:
        if not supports or budget <= 0:
            return not supports and budget >= 0
        return any(can_meet({s for s in supports if v not in s}, budget - 1) for v in min(supports, key=len))

    return not can_meet({frozenset(v for v, k in enumerate(e) if k) for e in generators}, least - 1)
