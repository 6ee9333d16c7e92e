"""Resultants, as determinants of the direct images of Koszul complexes."""

from __future__ import annotations

from string import ascii_lowercase
from typing import Any

from sage.all import QQ, ZZ, Fan, NormalFan, Polyhedron, PolynomialRing, Sequence, matrix, prod, vector
from sage.rings.finite_rings.integer_mod_ring import IntegerModRing_generic

from sage_cech.arguments import counted, integer, is_sequence, sequence
from sage_cech.cech.first_page import FirstPage, cells_of
from sage_cech.complexes.bigraded import Total
from sage_cech.complexes.determinant import determinant, quotient
from sage_cech.graded.cox_ring import CoxRing
from sage_cech.graded.koszul import EagonNorthcott, koszul_of_forms
from sage_cech.graded.operations import Twisted
from sage_cech.graded.spaces import FanSpace, ProductSpace, Space, Twist
from sage_cech.rings.scalars import polynomial_terms
from sage_cech.sheaves.complex import GradedComplex, wrapped


def small_twist(koszul: EagonNorthcott) -> Twist:
    """Find a twist with a small first page, by descent from the one that Serre duality fixes."""
    space = koszul.ring.space
    cells, census = cells_of(space), [koszul.census(p) for p in range(koszul.bottom(), 1)]

    def size(twist: Twist) -> int:
        return sum(count * sum(cells.ranks(space.add(d, twist))) for term in census for d, count in term.items())

    (last,), canonical = census[0], space.degree([-1] * len(space.weights))
    best = tuple(k // 2 for k in space.add(canonical, last, -1))
    while True:
        steps = [space.add(best, weight, sign) for weight in dict.fromkeys(space.weights) for sign in (1, -1)]
        better = min([best, *steps], key=size)
        if better == best:
            return best
        best = better


def _is_free_of_base_points(space: Space, twist: Twist) -> bool:
    if not isinstance(space, FanSpace):
        return min(twist, default=0) >= 0
    rays, divisor = matrix(ZZ, space.rays), vector(ZZ, space.divisor(twist))
    vertices = (rays.matrix_from_rows(cone).solve_right(-vector([divisor[k] for k in cone])) for cone in space.cones)
    return all(m.denominator() == 1 and min(rays * m + divisor) >= 0 for m in vertices)


def _determinant(koszul: EagonNorthcott, twist: Twist) -> Any:
    """Return the determinant of the first page, which no cancellation has scaled by a unit."""
    base = koszul.ring.base_backend
    if not base.is_field and base.ring is not ZZ and (flat := _flattened(koszul)) is not None:
        value = _determinant_over_domain(flat, twist)
        images, constant = base.affine.images, base.affine.constant
        terms = polynomial_terms(value) if images else [((), value)]
        return sum(
            (constant(base.affine.coefficients(c)) * prod(images[v] ** e for v, e in powers) for powers, c in terms),
            base.ring.zero(),
        )
    return _determinant_over_domain(koszul, twist)


def _determinant_over_domain(koszul: EagonNorthcott, twist: Twist) -> Any:
    parts = determinant(Total(FirstPage(Twisted(koszul, twist, 0))))
    return koszul.ring.base_ring().zero() if parts is None else quotient(koszul.ring.base_ring(), *parts)


def _flattened(koszul: EagonNorthcott) -> EagonNorthcott | None:
    """Lift the forms to a polynomial ring over a field, where one can divide. A resultant commutes with ring maps."""
    ring, affine = koszul.ring, koszul.ring.base_backend.affine
    field, lift = affine.coefficients, affine.coefficients
    if field is ZZ or (isinstance(field, IntegerModRing_generic) and not field.is_field()):
        field, lift = QQ, ZZ
    elif not affine.images:
        return None
    count = len(affine.images)
    cover = CoxRing(PolynomialRing(field, count, "v") if count else field, ring.space)
    terms = {
        (0, a): [(powers, field(lift(c))) for powers, c in ring.backend.affine.terms(f)]
        for a, f in enumerate(koszul.entries[0])
    }
    return EagonNorthcott(
        cover, cover.backend.arithmetic.matrix(1, len(terms), terms, list), koszul.sources, koszul.targets
    )


def _checked_koszul(ring: CoxRing, forms: Any, degrees: Any) -> EagonNorthcott:
    koszul = koszul_of_forms(ring, forms, degrees)
    space = ring.space
    if len(koszul.sources) != space.dimension + 1:
        raise ValueError(
            f"a resultant on {space} needs {counted(space.dimension + 1, 'form')}, not {len(koszul.sources)}"
        )
    for k, source in enumerate(koszul.sources):
        if not _is_free_of_base_points(space, space.negate(source)):
            raise ValueError(f"all forms of the degree of form {k} have a common zero, so there is no resultant")
    return koszul


def resultant(ring: Any, forms: Any, degrees: Any = None) -> Any:
    r"""
    Return the resultant of `\dim + 1` forms, an element of the base that vanishes where they have a common zero.

    On `\mathbb{P}^n` the resultant of `x_0^{d_0}, \dots, x_n^{d_n}` is 1. On other varieties it is the
    specialisation of the primitive integral resultant, up to a sign that depends only on the variety and the
    degrees; if general forms with a common zero have `k` of them, it is the `k`-th power of the
    irreducible one.

    INPUT:

    - ``ring`` -- a :class:`CoxRing` or a Sage ambient space
    - ``forms`` -- a list of forms, whose degrees have no base points
    - ``degrees`` -- (optional) their degrees, which matter only for a zero form

    EXAMPLES:

    The discriminant of a quadric, up to its leading coefficient::

        sage: from sage_cech import *
        sage: R.<a,b,c> = ZZ[]
        sage: S.<x,y> = CoxRing(R, [1])
        sage: resultant(S, [a*x^2 + b*x*y + c*y^2, 2*a*x + b*y])
        -a*b^2 + 4*a^2*c
    """
    ring = ring if isinstance(ring, CoxRing) else CoxRing(ring)
    koszul = _checked_koszul(ring, forms, degrees)
    if degrees is None and not all(koszul.entries[0]):
        return ring.base_ring().zero()
    space, twist = ring.space, small_twist(koszul)
    value = _determinant(koszul, twist)
    if isinstance(space, ProductSpace) and len(space.dimensions) == 1:
        integral = CoxRing(QQ, space)
        powers = [x**-d for x, (d,) in zip(integral.gens(), koszul.sources)]
        return value * ZZ(_determinant(koszul_of_forms(integral, powers), twist))
    return value


def _laurent_terms(polynomials: list[Any]) -> tuple[Any, list[dict[tuple[int, ...], Any]]]:
    """Return the ring of the coefficients, and each polynomial as a dict."""

    def point(exponent: Any) -> tuple[int, ...]:
        return tuple(integer(k, "an exponent") for k in (exponent if hasattr(exponent, "__len__") else [exponent]))

    if all(map(is_sequence, polynomials)):
        supports = [[point(exponent) for exponent in support] for support in polynomials]
        if any(len(set(support)) < len(support) for support in supports):
            raise ValueError("a support has a point twice")
        names = [
            f"{ascii_lowercase[i] if i < 26 else f'a{i}_'}{k}"
            for i, support in enumerate(supports)
            for k in range(len(support))
        ]
        base = PolynomialRing(ZZ, len(names), names)
        gens = iter(base.gens())
        return base, [{exponent: next(gens) for exponent in support} for support in supports]
    if all(isinstance(f, dict) for f in polynomials):
        base = Sequence([ZZ.zero(), *(c for f in polynomials for c in f.values())]).universe()
    else:
        parent = Sequence(polynomials).universe()
        if not hasattr(parent, "ngens") or not hasattr(parent.one(), "dict"):
            raise TypeError("expected supports, Laurent polynomials, or dicts from exponents to coefficients")
        base, polynomials = parent.base_ring(), [parent(f).dict() for f in polynomials]
    return base, [{point(exponent): c for exponent, c in f.items()} for f in polynomials]


def sparse_resultant(polynomials: Any, as_complex: bool = False) -> Any:
    r"""
    Return the resultant of `n + 1` Laurent polynomials in `n` variables, for their supports.

    This is :func:`resultant` on a toric variety that refines the normal fans of the Newton polytopes.
    It is taken for the lattice `\ZZ^n`, so it is a power of the irreducible resultant if the supports
    span a smaller lattice.

    INPUT:

    - ``polynomials`` -- a list of Laurent polynomials, or of dicts from exponents to coefficients. Or a
      list of supports, each a list of points, which get the coefficients ``a0, a1, ...``, ``b0, b1, ...`` over `\ZZ`.
    - ``as_complex`` -- whether to return the twisted Koszul complex instead; the determinant of its
      direct image is the resultant, up to a unit

    EXAMPLES::

        sage: from sage_cech import *
        sage: f = sparse_resultant([[0, 1], [-1, 1]])
        sage: a0, a1, b0, b1 = f.parent().gens()
        sage: f in (a0^2*b1 + a1^2*b0, -a0^2*b1 - a1^2*b0)
        True
        sage: sparse_resultant([[0, 1], [-1, 1]], as_complex=True).ranks()
        {-2: 1, -1: 2, 0: 1}
    """
    polynomials = sequence(polynomials, "the polynomials")
    n = len(polynomials) - 1
    if n < 1:
        raise ValueError("a sparse resultant needs at least two polynomials")
    base, terms = _laurent_terms(polynomials)
    for k, f in enumerate(terms):
        if not f or any(len(exponent) != n for exponent in f):
            raise ValueError(
                f"{n + 1} polynomials need nonempty supports in {counted(n, 'variable')}, and number {k} has none such"
            )
    polytope = sum(
        (Polyhedron(vertices=list(f), base_ring=ZZ) for f in terms[1:]),
        Polyhedron(vertices=list(terms[0]), base_ring=ZZ),
    )
    if polytope.dimension() < n:
        polytope += Polyhedron(vertices=[[0] * n, *matrix.identity(ZZ, n)], base_ring=ZZ)
    fan = NormalFan(polytope)
    ring = CoxRing(base, fan if fan.is_simplicial() else _triangulated(fan))
    assert isinstance(ring.space, FanSpace)
    forms, degrees = [], []
    for f in terms:
        heights = {m: [sum(a * b for a, b in zip(m, ray)) for ray in ring.space.rays] for m in f}
        degrees.append([-min(column) for column in zip(*heights.values())])
        forms.append(
            ring.polynomial_ring()(
                {tuple(h + a for h, a in zip(heights[m], degrees[-1])): base(c) for m, c in f.items()}
            )
        )
    if not as_complex:
        return resultant(ring, forms, degrees)
    koszul = _checked_koszul(ring, forms, degrees)
    return wrapped(GradedComplex, Twisted(koszul, small_twist(koszul), 0))


def _triangulated(fan: Any) -> Any:
    """Make a fan simplicial without new rays, by pulling them in turn."""

    def simplices(cone: Any) -> list[tuple[int, ...]]:
        rays = tuple(cone.ambient_ray_indices())
        if len(rays) == cone.dim():
            return [rays]
        apex = min(rays)
        return [
            (apex, *simplex)
            for facet in cone.facets()
            if apex not in facet.ambient_ray_indices()
            for simplex in simplices(facet)
        ]

    return Fan([simplex for cone in fan.generating_cones() for simplex in simplices(cone)], fan.rays(), check=False)
