"""
Exterior squares and endomorphisms of vector bundles, with dense random maps.

Each bundle on a Calabi-Yau threefold has c_1 = 0. So the index of its exterior square is rank - 4 times
its own, and its endomorphisms are Serre dual to themselves.
"""

from functools import partial

from sage.all import GF, QQ, set_random_seed, vector

from sage_cech import CoxRing, Variety

FIELD = GF(32003)
# The twists of B and C in 0 -> V -> B -> C -> 0.
BICUBIC_MONADS = {
    3: ([(1, 0)] * 3 + [(0, 1)] * 3, [(1, 1)] * 3),
    4: ([(1, 0)] * 3 + [(0, 1)] * 3, [(1, 1), (2, 2)]),
    5: ([(1, 0)] * 3 + [(0, 1)] * 3, [(3, 3)]),
}


def dimensions(sheaf):
    return [sheaf.cohomology(n).dimension() for n in range(4)]


def monad_on_the_bicubic(middle, last, field=FIELD):
    set_random_seed(0)
    X = Variety.from_configuration([[2, 3], [2, 3]], field)
    forms = [[X.graded_ring().random_form(vector(c) - vector(b)) for b in middle] for c in last]
    V = X.complex({0: middle, 1: last}, {0: forms}).cohomology_sheaf(0)
    rank = len(middle) - len(last)
    assert V.is_locally_free() and V.rank() == rank
    h0, h1, h2, h3 = dimensions(V.exterior_power(2))
    assert h0 - h1 + h2 - h3 == (rank - 4) * V.euler_characteristic()
    endomorphisms = dimensions(V * V.dual())
    assert endomorphisms == endomorphisms[::-1] and endomorphisms[0] >= 1


def line_on_a_threefold(degrees):
    """A line on a general Calabi-Yau threefold that contains it is rigid, and so a spherical object."""
    set_random_seed(0)
    ring = CoxRing(FIELD, [3 + len(degrees)])
    line = [ring.random_form(1) for _ in range(2 + len(degrees))]
    X = Variety(ring, [sum(f * ring.random_form(d - 1) for f in line) for d in degrees])
    F = Variety(ring, line).structure_sheaf().pushforward(X)
    assert [F.ext(i, F).dimension() for i in range(4)] == [1, 0, 0, 1]


WORKLOADS = {
    f"exterior square and End of a monad of rank {k} on the bicubic": partial(monad_on_the_bicubic, *monad)
    for k, monad in BICUBIC_MONADS.items()
}
WORKLOADS["the same of rank 5, over QQ"] = partial(monad_on_the_bicubic, *BICUBIC_MONADS[5], QQ)
WORKLOADS["Ext of a line on a quintic"] = partial(line_on_a_threefold, [5])
WORKLOADS["Ext of a line on two cubics"] = partial(line_on_a_threefold, [3, 3])
