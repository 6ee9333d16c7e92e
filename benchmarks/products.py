"""Products of classes, their integrals and pullbacks, and Frobenius."""

from sage.all import GF, QQ, EllipticCurve, matrix, prod, vector

from sage_cech import CoxRing, Variety


def yukawa_coupling_of_the_dwork_pencil():
    t = QQ["t"].gen()
    x = (ring := CoxRing(t.parent(), [4])).gens()
    pencil = Variety(ring, [sum(v**5 for v in x) - 5 * t * prod(x)])
    omega, kappa = pencil.residue(), pencil.kodaira_spencer(t)
    constant = (1 - t**5) * pencil.integrate(omega * (kappa * (kappa * (kappa * omega))))
    assert constant in QQ and constant != 0


def chern_numbers_of_a_dense_quintic():
    quintic = Variety.from_configuration([[4, 5]], QQ)
    h = quintic.line_bundle(1).chern_class(1)
    classes = h**3, quintic.chern_class(2) * h, quintic.chern_class(3)
    assert [quintic.integrate(c) for c in classes] == [5, 50, -200]


def middle_classes_of_a_dense_quintic():
    quintic = Variety.from_configuration([[4, 5]])
    a, b = (sum(quintic.differentials(p).cohomology(3 - p).gens()) for p in (2, 1))
    assert quintic.integrate(a * b) == -quintic.integrate(b * a) != 0


def yukawa_coupling_of_a_dense_quintic():
    """The coupling is symmetric, and does not vanish at three general deformations."""
    quintic = Variety.from_configuration([[4, 5]])
    omega, (a, b, c) = quintic.residue(), quintic.tangent_sheaf().cohomology(1).gens()[:3]
    moved = c * omega
    assert quintic.integrate(omega * (a * (b * moved))) == quintic.integrate(omega * (b * (a * moved))) != 0


def intersection_form_of_a_dense_quartic_surface():
    form = Variety.from_configuration([[3, 4]], QQ).serre_pairing(1, 1)
    assert form.is_symmetric() and form.rank() == 20


def change_of_coordinates_on_a_dense_quartic_surface():
    target = Variety.from_configuration([[3, 4]])
    ring = target.graded_ring()
    forms = list(matrix.vandermonde([2, 3, 5, 7]) * vector(ring.gens()))
    source = Variety(ring, [target.equations()[0](*forms)], smooth=True)
    pullback = source.morphism(target, forms).on_forms(1, 1).matrix()
    assert pullback.transpose() * source.serre_pairing(1, 1) * pullback == target.serre_pairing(1, 1)


def hasse_invariant_modulo_1009():
    x, y, z = (ring := CoxRing(GF(1009), [2])).gens()
    cubic = Variety(ring, [y**2 * z + x * y * z + 3 * y * z**2 - x**3 - 2 * x**2 * z - 4 * x * z**2 - 6 * z**3])
    assert cubic.frobenius(1).trace() == EllipticCurve(GF(1009), [1, 2, 3, 4, 6]).trace_of_frobenius()


WORKLOADS = {
    "Yukawa coupling of the Dwork pencil": yukawa_coupling_of_the_dwork_pencil,
    "Chern numbers of a dense quintic over QQ": chern_numbers_of_a_dense_quintic,
    "product of middle classes of a dense quintic": middle_classes_of_a_dense_quintic,
    "one Yukawa coupling of a dense quintic": yukawa_coupling_of_a_dense_quintic,
    "intersection form of a dense quartic surface over QQ": intersection_form_of_a_dense_quartic_surface,
    "change of coordinates on a dense quartic surface": change_of_coordinates_on_a_dense_quartic_surface,
    "Hasse invariant modulo 1009": hasse_invariant_modulo_1009,
}
