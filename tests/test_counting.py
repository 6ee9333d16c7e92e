"""Ranks by counting, and their certificates over QQ."""

import pytest
from hypothesis import given, settings
from sage.all import GF, QQ, ZZ, binomial, block_diagonal_matrix, matrix
from support import SHAPES, random_complex, seeds

from sage_cech import CoxRing, GradedComplex, koszul_complex, line_bundle, options
from sage_cech.rings.choice import backend_for
from sage_cech.rings.fields import primes
from sage_cech.rings.rational_systems import kernel_vectors

PRIME = next(primes())


def constant_map(entries):
    terms = {0: [0] * entries.ncols(), 1: [0] * entries.nrows()}
    return GradedComplex(CoxRing(QQ, [1]), terms, {0: entries})


def random_matrix(random, height, width, bits):
    return matrix(ZZ, height, width, lambda i, j: random.randint(-(2**bits), 2**bits))


@given(seeds)
def test_counted_ranks_are_those_of_the_truncation(random):
    complex = random_complex(random, random.choice([QQ, GF(5)]), random.choice(SHAPES[:5]), [1, -1, 2, 3**30])
    assert complex.direct_image().ranks() == complex.direct_image("truncation").ranks()


@settings(max_examples=8)
@given(seeds)
def test_a_rational_rank_is_that_of_flint(random):
    height, width, rank = random.randint(50, 70), random.randint(50, 70), random.randint(30, 49)
    entries = random_matrix(random, height, rank, 4) * random_matrix(random, rank, width, random.choice([4, 70]))
    entries = entries / random.randint(1, 99)
    if random.random() < 0.5:
        entries[0, 0] += PRIME  # The first prime sees too small a rank.
    rank = entries.rank()
    complex = constant_map(entries)
    assert complex.direct_image().ranks() == {0: width - rank, 1: height - rank}
    assert backend_for(QQ).rank(backend_for(QQ).from_sage(entries)) == rank


def test_blocks_that_are_apart_only_modulo_the_prime():
    large = matrix(QQ, [[2**40 + 1, 2**41 + 3], [2**39 + 7, 2**42 + 9]])
    kernel = constant_map(block_diagonal_matrix(large, matrix(QQ, [[1, PRIME, 1], [PRIME, 1, 0]]))).sheaf_cohomology(0)
    assert kernel.rank() == 1 and kernel.gen(0).cech_representative().is_cocycle()


def test_a_dimension_without_proof_is_not_kept(monkeypatch):
    entries = matrix(QQ, [[2**70, 2**71 + PRIME], [1, 2]])
    complex = constant_map(entries)
    monkeypatch.setattr("sage_cech.rings.fields.trial_primes", primes)
    with options(proof=False):
        assert complex.sheaf_cohomology(0).rank() == 1
    assert complex.sheaf_cohomology(0).rank() == 0 and complex.direct_image().ranks() == {}


def test_far_twists_need_no_matrix():
    x, y, z, w = (space := CoxRing(QQ, [3])).gens()
    with options(rank_limit=10):
        assert line_bundle(space, 10**30).direct_image().ranks() == {0: binomial(10**30 + 3, 3)}
        assert line_bundle(space, -1000, [x**4 + y**4 + z**4 + w**4]).direct_image().ranks() == {2: 2000002}
        with pytest.raises(ValueError, match="rank_limit"):
            line_bundle(space, 1000).sheaf_cohomology(0)


def test_a_direct_image_prints_the_ranks_that_it_knows():
    x, y, z = (plane := CoxRing(QQ, [2])).gens()
    image = koszul_complex(plane, [x**4 + y**4 + z**4]).direct_image()
    assert "degree" not in repr(image)
    image.rank(1)
    assert "3 in degree 1" in repr(image)


@settings(max_examples=12)
@given(seeds)
def test_systems_over_rational_functions(random):
    ring = random.choice([QQ, QQ, GF(3), GF(101)])[random.choice(["t", "s,t"])]
    t, size, bits = ring.gens()[-1], random.randint(1, 6 - 2 * ring.ngens()), random.choice([1, 3, 40])
    monomials = [random.choice(ring.gens()) ** k for k in random.sample(range(9), 3)]
    system = sum(m * random_matrix(random, size, size + 2, bits) for m in monomials)
    system.rescale_row(0, random.choice([1, t * (t - 1), t + PRIME]))
    if system[:, :size].determinant():
        numerators, denominator = kernel_vectors(backend_for(ring), backend_for(ring).from_sage(system))
        solution = matrix(ring.fraction_field(), size, 2, numerators) / denominator
        assert system[:, :size] * solution + system[:, size:] == 0
