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
