"""Picard-Fuchs operators and connections, from the equations on."""

from __future__ import annotations

from functools import partial
from random import Random

from sage.all import GF, QQ, prod, toric_varieties

from sage_cech import CoxRing, Variety
from sage_cech.sage_types import Ring


def fermat_pencil(weights: list[int]) -> None:
    """The Calabi-Yau threefold in a weighted projective space. Its holomorphic form has an operator of order 4."""
    t = QQ["t"].gen()
    space = CoxRing(t.parent(), toric_varieties.WP(weights) if max(weights) > 1 else [4])
    fermat = sum(x ** (sum(weights) // weight) for x, weight in zip(space.gens(), weights))
    assert Variety(space, [fermat - t * prod(space.gens())]).picard_fuchs().degree() == 4


def dense_family(base: Ring, dimension: int, degree: int) -> Variety:
    space, random = CoxRing(base, [dimension]), Random(0)
    monomials = CoxRing(QQ, [dimension]).random_form(degree).monomials()
    return Variety(space, [sum(random.randint(-9, 9) * t * space(m) for m in monomials for t in (1, *base.gens()))])


def dense_curves(degree: int) -> None:
    family = dense_family(QQ["t"], 2, degree)
    operator = family.picard_fuchs(form=family.graded_ring().gen(0) ** (degree - 3))
    assert operator.degree() == (degree - 1) * (degree - 2)


def dense_surfaces(field: Ring) -> None:
    """The form of the top step moves, and by Griffiths into the next step only."""
    column = dense_family(field["t"], 3, 4).gauss_manin(2).column(0)
    assert column[1:21] and not column[21]


def net_of_cubics() -> None:
    s, t = (base := QQ["s,t"]).gens()
    family = dense_family(base, 2, 3)
    A, B = family.gauss_manin(1, s), family.gauss_manin(1, t)
    assert B.derivative(s) - A.derivative(t) + A * B - B * A == 0


WORKLOADS = {
    "operator of the Dwork pencil of quintics": partial(fermat_pencil, [1, 1, 1, 1, 1]),
    "operator of the octics in P(1,1,1,1,4)": partial(fermat_pencil, [1, 1, 1, 1, 4]),
    "operator of a dense pencil of plane quartics over QQ": partial(dense_curves, 4),
    "connection of a dense net of plane cubics over QQ": net_of_cubics,
    "connection of a dense pencil of quartic surfaces over GF(32003)": partial(dense_surfaces, GF(32003)),
}
