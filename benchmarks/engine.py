"""Large inputs for the transfer and the cancellation: the paper's examples, and how the time grows."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import combinations_with_replacement
from random import Random
from time import perf_counter

from sage.all import GF, QQ, Primes, oo, prod
from sage.rings.polynomial.multi_polynomial_ring import MPolynomialRing_polydict

from sage_cech import CoxRing, GradedComplex, GradedModule, examples, koszul_complex, line_bundle, resultant
from sage_cech.rings import choice, scalars

Run = Callable[[], None]


def example_5_3(coefficients: str = "words") -> Run:
    """The first summand, written out entry by entry and checked; then its direct image and all pages."""
    source = examples.milnor_summands(5, 3)[0]
    names, base = source.graded_ring().variable_names(), source.base_ring()
    terms = {p: source.twists(p) for p in source.ranks()}
    distinct: dict = {}
    maps = {p: {key: distinct.setdefault(f, f) for key, f in source.differential(p).dict().items()} for p in terms}
    if coefficients == "generic":
        # Hide that the base is a polynomial ring, so that the kernel computes with Sage's elements of it.
        scalars.POLYNOMIAL_RINGS = choice.POLYNOMIAL_RINGS = (MPolynomialRing_polydict,)
        choice._backend.cache_clear()
        choice._polynomials.cache_clear()

    def run() -> None:
        complex = GradedComplex(CoxRing(base, [1, 2], names), terms, maps)
        assert complex.direct_image().euler_characteristic() == 6
        for r in (1, 2, 3, 4, 5, oo):
            entries = complex.spectral_sequence().page(r).entries()
        assert sum(entry.vector_space_dimension() for entry in entries.values()) == 6

    return run


def milnor() -> Run:
    def run() -> None:
        assert examples.milnor_number(5, 3) == 6

    return run


def distance(m: int, n: int, degree: int, extent: str = "top") -> Run:
    """The dimension of R^0, from nothing; with ``all``, also the whole complex and that the rest vanishes."""

    def run() -> None:
        variety = examples.rank_one_matrices(m, n, GF(32003))
        quadric = sum(p * x**2 for p, x in zip(Primes(), variety.base_ring().gens()))
        image = variety.complex([quadric]).direct_image()
        assert image.cohomology(0).vector_space_dimension() == degree
        if extent == "all":
            assert all(image.cohomology(k).is_zero() for k in image.ranks() if k)

    return run


def discriminant(n: int, d: int) -> Run:
    """The singular members of a dense pencil of hypersurfaces, whose number is known from the degree."""
    t = QQ["t"].gen()
    space, generator = CoxRing(t.parent(), [n]), Random(0)
    monomials = map(prod, combinations_with_replacement(space.gens(), d))
    form = sum((generator.randint(-9, 9) + generator.randint(-9, 9) * t) * m for m in monomials)

    def run() -> None:
        assert resultant(space, [form.derivative(x) for x in space.gens()]).degree() == (n + 1) * (d - 1) ** n

    return run


def twist(d: int) -> Run:
    """O(d) on the Klein quartic, which has 4d - 2 sections."""
    x, y, z = (plane := CoxRing(GF(32003), [2])).gens()

    def run() -> None:
        bundle = line_bundle(plane, d, [x**3 * y + y**3 * z + z**3 * x])
        assert bundle.direct_image().ranks() == {0: 4 * d - 2}

    return run


def generators(count: int) -> Run:
    """Copies of the Koszul complex of two plane conics, which meet in four points."""
    x, y, z = (plane := CoxRing(GF(32003), [2])).gens()
    copies = count // 4

    def run() -> None:
        complex = koszul_complex(plane, [x**2 - y * z, y**2 + x * z + z**2]).tensor(
            GradedModule(plane, [(0,)] * copies)
        )
        assert complex.direct_image().ranks() == {0: 4 * copies}

    return run


def timed(prepare: Callable[..., Run], *arguments: object) -> float:
    run = prepare(*arguments)
    start = perf_counter()
    run()
    return perf_counter() - start


WORKLOADS = {
    "Example 5.3, first summand over QQ: input check, direct image, all pages": partial(timed, example_5_3),
    "the same with Sage's polynomials as the kernel's coefficients": partial(timed, example_5_3, "generic"),
    "``milnor_number(5, 3)``": partial(timed, milnor),
    "the discriminant of a dense pencil of quartic surfaces over QQ": partial(timed, discriminant, 3, 4),
    "distance degree 14 of the 2 x 4 matrices": partial(timed, distance, 2, 4, 14),
    "distance degree 39 of the 3 x 3 matrices": partial(timed, distance, 3, 3, 39),
    "distance degree 18 of the 2 x 5 matrices": partial(timed, distance, 2, 5, 18),
    "2 x 4: the whole direct image, and that its other cohomology vanishes": partial(timed, distance, 2, 4, 14, "all"),
    "3 x 3: the whole direct image, and that its other cohomology vanishes": partial(timed, distance, 3, 3, 39, "all"),
    **{f"O({d}) on a plane quartic": partial(timed, twist, d) for d in (20, 2000)},
    **{f"Koszul complexes with {k} generators in all": partial(timed, generators, k) for k in (10**4, 10**5, 10**6)},
}
