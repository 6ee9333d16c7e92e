"""Saving and loading. ``saved`` has one file for each format version, written by ``make_objects`` at the time."""

import pickletools
from pathlib import Path

import pytest
from sage.all import GF, QQ, ZZ, PolynomialRing, dumps, load, loads, oo, toric_varieties

from sage_cech import (
    CoxRing,
    GradedComplex,
    GradedModule,
    context_object,
    differentials,
    examples,
    hodge_numbers,
    ideal_sheaf,
    koszul_complex,
    line_bundle,
    normal_sheaf,
    saving,
    structure_sheaf,
    tangent_sheaf,
)
from sage_cech.cech.first_page import FirstPage
from sage_cech.rings.singular.door import Singular

FOLDER = Path(__file__).with_name("saved")


def make_objects():
    """Return objects of every kind, with some of their results computed."""
    t = QQ["t"].gen()
    x, y = (line := CoxRing(t.parent(), [1], names="x,y")).gens()
    pencil = koszul_complex(line, [x**2 - t * y**2, x * y - y**2])
    module = GradedModule(line, [0], [[x**2 - t * y**2, x * y - y**2]])
    sequence, cohomology = pencil.spectral_sequence(), module.sheaf_cohomology(0)
    f = module.hom([[y]], module.twist(1))
    composite = f.codomain().hom([[y]], module.twist(2)) * f
    composite.direct_image().cohomology(0)
    numbers = PolynomialRing(GF(7), "a,b").quotient(["a^2", "b"], names="e,f")
    lazy = GradedComplex.from_function(CoxRing(numbers, [1]), 0, lambda p: [1], lambda p: [[numbers.gen()]])
    lazy.sheaf_cohomology(-1)
    a, b, c = (plane := CoxRing(GF(11), [2])).gens()
    cubic = [a**3 + b**3 + c**3]
    sheaves = [
        make(plane, cubic) for make in (structure_sheaf, ideal_sheaf, differentials, tangent_sheaf, normal_sheaf)
    ]
    sheaves[2].sheaf_cohomology(1)
    two_terms = GradedComplex(line, {-1: module.twist(-1), 0: module}, {-1: [[x - y]]})
    two_terms.sheaf_cohomology(-1)
    toric = line_bundle(CoxRing(ZZ, toric_varieties.WP(1, 2, 3)), (0, 0, -4))
    toric.sheaf_cohomology(2)
    context, differential = context_object(line), sequence.page(2).map(-2, 1)
    return {
        "ring": line,
        "pencil": pencil,
        "module": module,
        "sequence": sequence,
        "page": sequence.page(oo).compute(),
        "first entry": sequence.page(1)[-2, 1],
        "differential": differential,
        "cokernel": differential.cokernel(),
        "summand": sequence.page(1)[-1, 1].canonical_injection(0),
        "cohomology": cohomology,
        "class": cohomology.gen(0),
        "cochain": cohomology.gen(0).cech_representative(),
        "image": pencil.direct_image(),
        "truncated": pencil.direct_image("truncation"),
        "special": pencil.direct_image().base_change(t.parent().hom([QQ(1)])),
        "morphism": composite,
        "cone": f.cone(),
        "built": (pencil + pencil.dual().shift(1)).tensor(pencil.twist(1)),
        "two terms": two_terms,
        "lazy": lazy,
        "lazy truncated": lazy.direct_image("truncation"),
        "sheaves": sheaves,
        "sheaf map": sheaves[0].hom([[a]], sheaves[0].twist(1)),
        "partial": line_bundle(CoxRing(ZZ, [1, 1]), (-3, 2)).direct_image(factors=[0]),
        "toric": toric,
        "table": sheaves[0].cohomology_table(-1, 1),
        "diamond": hodge_numbers(plane, cubic),
        "context": context,
        "strand map": context.cohomology_model_projection(-3) * context.cohomology_model_inclusion(-3),
        "variety": examples.rank_one_matrices(2, 2),
    }


def check_objects(o):
    t = o["ring"].base_ring().gen()
    assert o["pencil"].graded_ring() == o["ring"] and o["pencil"].spectral_sequence() is o["sequence"]
    assert o["sequence"].page(oo) is o["page"] and o["module"].sheaf_cohomology(0) is o["cohomology"]
    torsion = [
        o["page"][0, 0],
        o["cokernel"],
        o["cohomology"],
        o["differential"].cokernel(),
        o["two terms"].sheaf_cohomology(-1),
    ]
    torsion += [o[name].cohomology(0) for name in ("image", "truncated")] + [o["module"].twist(5).sheaf_cohomology(0)]
    assert [module.invariants() for module in torsion] == [(t - 1,)] * 8
    assert o["first entry"].rank() == 3 and o["summand"].is_injective()
    assert o["class"] and (t - 1) * o["class"] == 0 and o["cochain"].is_cocycle()
    assert o["special"].cohomology(-1).rank() == 1
    assert o["morphism"].direct_image().cohomology(0).is_surjective() and o["morphism"].on_page(oo, 0, 0).is_injective()
    assert o["cone"].sheaf_cohomology(0).is_zero()
    assert o["built"].direct_image().fibre_dimensions((2,)) == {}
    assert (
        o["lazy"].sheaf_cohomology(0).vector_space_dimension()
        == o["lazy truncated"].cohomology(0).vector_space_dimension()
        == 2
    )
    assert [sheaf.direct_image().ranks() for sheaf in o["sheaves"]] == [
        {0: 1, 1: 1},
        {2: 1},
        {0: 1, 1: 1},
        {0: 1, 1: 1},
        {0: 9},
    ]
    assert o["sheaf map"].direct_image().cohomology(0).cokernel().rank() == 2
    assert o["partial"].twists(1) == [(2,), (2,)]
    assert o["toric"].sheaf_cohomology(2).rank() == 7 and o["toric"].twist((0, 0, 6)).sheaf_cohomology(0).rank() == 7
    assert (o["table"][1, -1], o["diamond"][1, 0]) == (3, 1)
    assert o["context"].minimal_exponent_vector(-4) == (3,) and o["strand map"].matrix(1) == 1
    assert o["variety"].nash_transform().resolution().rank(-1) == 5


def test_a_round_trip():
    check_objects(loads(dumps(make_objects())))


@pytest.mark.parametrize("version", range(1, saving.FORMAT_VERSION + 1))
def test_the_file_of_each_version_opens(version):
    check_objects(load(str(FOLDER / f"format-{version}.sobj")))


def test_what_was_computed_is_kept(monkeypatch):
    o = loads(dumps(make_objects()))
    monkeypatch.setattr(FirstPage, "apply", None)
    monkeypatch.setattr(Singular, "_call", None)
    assert o["module"].sheaf_cohomology(0).ngens() == o["sequence"].page(oo)[0, 0].ngens() == 1
    assert o["sequence"].page(2).map(-2, 1).matrix().nrows() == o["module"].resolution().rank(-2) == 1


def test_a_saved_form_names_one_function_of_the_package():
    strings = {
        argument
        for _, argument, _ in pickletools.genops(dumps(make_objects(), compress=False))
        if isinstance(argument, str)
    }
    assert {text for text in strings if "sage_cech" in text} == {"sage_cech.saving restore"}


def test_a_function_that_could_not_be_saved_says_so():
    with pytest.raises(ValueError, match="could not be saved"):
        loads(dumps(make_objects()["lazy"])).sheaf_cohomology(-30)


def test_a_newer_format_is_refused(monkeypatch):
    monkeypatch.setattr(saving, "FORMAT_VERSION", 99)
    data = dumps(CoxRing(QQ, [1]))
    monkeypatch.undo()
    with pytest.raises(ValueError, match="format 99"):
        loads(data)
