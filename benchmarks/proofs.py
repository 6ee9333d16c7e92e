"""Proofs of dimension and smoothness, for dense equations."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from sage.all import GF, QQ, set_random_seed

from sage_cech import CoxRing, Variety


def general_member(rows: list[list[int]]) -> None:
    """By Bertini's theorem it is smooth, of the expected dimension."""
    assumed = Variety.from_configuration(rows, GF(32003))
    variety = Variety(assumed.graded_ring(), assumed.equations())
    assert variety.dimension() == assumed.dimension() and variety.is_smooth()


def conifold() -> None:
    """A quintic that contains a plane has 16 nodes."""
    set_random_seed(0)
    form = CoxRing(QQ, [4]).random_form
    assert not Variety(form(1) * form(4) - form(1) * form(4)).is_smooth()


WORKLOADS: dict[str, Callable[[], None]] = {
    "proof that a dense sextic fourfold is smooth": partial(general_member, [[5, 6]]),
    "the same for five quadrics in P^9": partial(general_member, [[9, 2, 2, 2, 2, 2]]),
    "the same for a Calabi-Yau fourfold in (P^1)^5": partial(general_member, [[1, 2]] * 5),
    "proof that a quintic through a plane is singular, over QQ": conifold,
}
