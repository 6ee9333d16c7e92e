"""Resultants against Sylvester's and Macaulay's formulas."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sage.all import GF, QQ, ZZ, LaurentPolynomialRing, PolynomialRing, Zmod, matrix, toric_varieties
from support import monomials, scalars_of, seeds

from sage_cech import CoxRing, koszul_complex, resultant, sparse_resultant


def sylvester(base, f, g):
    m, n = len(f) - 1, len(g) - 1
    rows = [[0] * k + f + [0] * (n - 1 - k) for k in range(n)] + [[0] * k + g + [0] * (m - 1 - k) for k in range(m)]
    return matrix(base, m + n, m + n, rows).determinant()


@given(seeds, st.sampled_from([ZZ, QQ, GF(3), Zmod(12), ZZ["t"], QQ["a,b"]]), st.integers(0, 4), st.integers(1, 4))
def test_binary_forms(random, base, m, n):
    x, y = (ring := CoxRing(base, [1])).gens()
    lists = [[random.choice([0, *scalars_of(base)]) for _ in range(d + 1)] for d in (m, n)]
    forms = [sum(ring(c) * x ** (len(f) - 1 - k) * y**k for k, c in enumerate(f)) for f in lists]
    value = resultant(ring, forms, degrees=[m, n])
    assert value == sylvester(base, *lists) and value.parent() is base


@given(seeds, st.lists(st.integers(1, 3), min_size=3, max_size=3) | st.lists(st.integers(1, 2), min_size=4, max_size=4))
def test_ternary_and_quaternary_forms(random, degrees):
    shape = [len(degrees) - 1]
    ring = CoxRing(QQ, shape)
    forms = [sum(random.choice([-7, -2, 1, 3, 5]) * m for m in monomials(ring, shape, [d])) for d in degrees]
    # A large diagonal keeps Macaulay's extraneous minor nonzero. Otherwise Sage's sign can be wrong.
    forms = [f + 101 * x**d for f, x, d in zip(forms, ring.gens(), degrees)]
    expected = ring.polynomial_ring().macaulay_resultant(forms)
    assert resultant(ring, forms) == expected
    reduced = CoxRing(Zmod(100), shape)
    assert resultant(reduced, [f.change_ring(ZZ) for f in forms]) == ZZ(expected)


@given(seeds, st.integers(0, 3), st.integers(1, 3))
def test_one_form_is_evaluated_where_three_planes_meet(random, position, degree):
    ring = CoxRing(ZZ, [3])
    planes = matrix(ZZ, 3, 4, lambda i, j: random.randint(-1, 1))
    form = sum(random.randint(-2, 2) * m for m in monomials(ring, [3], [degree]))
    forms = [sum(c * x for c, x in zip(row, ring.gens())) for row in planes]
    forms.insert(position, form)
    point = [(-1) ** (j + position) * planes.delete_columns([j]).det() for j in range(4)]
    assert resultant(ring, forms, degrees=[degree if k == position else 1 for k in range(4)]) == ring(form)(*point)


@pytest.mark.parametrize("twist", range(-3, 7))
def test_the_determinant_does_not_depend_on_the_twist(twist):
    t = QQ["t"].gen()
    x, y, z = (ring := CoxRing(t.parent(), [2])).gens()
    complex = koszul_complex(ring, [x**2 - t * z**2, y - z, x * y - 3 * z**2]).twist(twist)
    assert complex.direct_image().determinant().monic() == t - 9


def test_the_hyperdeterminant_of_three_bilinear_forms_vanishes_on_a_common_zero():
    t = ZZ["t"].gen()
    x, y, u, v = (ring := CoxRing(t.parent(), [1, 1])).gens()
    assert resultant(ring, [x * u - y * v, x * v - y * u, x * u + t * x * v]) in (t**2 - 1, 1 - t**2)


def test_the_sparse_resultant_of_two_lines_and_a_conic():
    value = sparse_resultant([[(0, 0), (0, 1), (1, 0)], [(0, 0), (2, 0), (1, 1), (0, 2)], [(0, 0), (1, 0), (0, 1)]])
    a0, a1, a2, b0, b1, b2, b3, c0, c1, c2 = value.parent().gens()
    z, x, y = a2 * c2 - a1 * c1, a1 * c0 - a0 * c2, a0 * c1 - a2 * c0
    conic = b0 * z**2 + b1 * x**2 + b2 * x * y + b3 * y**2
    assert value in (conic, -conic) and len(value.monomials()) == 13
    assert {(sum(e[:3]), sum(e[3:7]), sum(e[7:])) for e in map(tuple, value.exponents())} == {(2, 1, 2)}


def test_sparse_resultants_of_laurent_polynomials():
    t = QQ["t"].gen()
    x, y = LaurentPolynomialRing(t.parent(), "x,y").gens()
    polynomials = [x * y - 6, x - 2, y**-1 * x**2 + t]
    assert sparse_resultant(polynomials).monic() == t + QQ((4, 3))
    assert sparse_resultant(polynomials, as_complex=True).direct_image().determinant().monic() == t + QQ((4, 3))
    assert abs(sparse_resultant([{0: -2, 2: 1}, {0: -5, 2: 1}])) == 9


def test_a_sparse_resultant_whose_normal_fan_is_not_simplicial():
    t = QQ["t"].gen()
    x, y, z = PolynomialRing(t.parent(), "x,y,z").gens()
    value = sparse_resultant([x - 2, y - 3, z - 5, t + x + y + x * y + z])
    assert value.monic() == t + 16


def test_degrees_with_base_points_have_no_resultant():
    ring = CoxRing(toric_varieties.WP(1, 1, 2))
    with pytest.raises(ValueError, match="common zero"):
        resultant(ring, ring.gens())
