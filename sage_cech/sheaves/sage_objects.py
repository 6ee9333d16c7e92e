"""Sage's own complexes, resolutions and sheaves, as terms and maps."""

from __future__ import annotations

from typing import Any

from sage.homology.chain_complex import ChainComplex_class

from sage_cech.arguments import is_sequence


def unpack(terms: Any, maps: Any) -> tuple[Any, Any]:
    """Turn a graded free resolution, or twists with a ``ChainComplex``, into dicts; leave anything else alone."""
    if hasattr(terms, "shifts") and hasattr(terms, "betti") and maps is None:
        length = len(terms)
        twists = {-i: [[-k for k in d] if is_sequence(d) else -d for d in terms.shifts(i)] for i in range(length + 1)}
        return twists, {-i: terms.matrix(i) for i in range(1, length + 1)}
    if not isinstance(maps, ChainComplex_class):
        return terms, maps
    step = maps.degree_of_differential()
    if step not in (1, -1):
        raise ValueError(f"the ChainComplex must have a differential of degree 1 or -1, not {step}")
    ranks = {n: maps.free_module_rank(n) for n in maps.nonzero_degrees()}
    if isinstance(terms, dict) and all(isinstance(term, (list, tuple)) for term in terms.values()):
        given = {p: len(term) for p, term in terms.items() if term}
        if step == -1 and given == ranks != {-n: rank for n, rank in ranks.items()}:
            terms = {-n: term for n, term in terms.items()}  # They are indexed as the chain complex is.
    return terms, {step * n: maps.differential(n) for n in ranks}


def is_sage_sheaf(value: Any) -> bool:
    return hasattr(value, "defining_module") and hasattr(value, "defining_twist")


def unpack_sheaf(sheaf: Any) -> tuple[Any, list[Any], dict[tuple[int, int], Any]]:
    """Return the ambient space, twists and relations of one of Sage's coherent sheaves."""
    if hasattr(sheaf, "image_to_ambient_space"):
        sheaf = sheaf.image_to_ambient_space()
    module = sheaf.defining_module()
    relations = {(i, j): f for j, relation in enumerate(module.relations().gens()) for i, f in enumerate(relation)}
    return sheaf.base_scheme(), [sheaf.defining_twist()] * module.degree(), relations
