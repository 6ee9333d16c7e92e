"""Answers of other programs. Each file in ``cases`` names its source."""

import json
from pathlib import Path

import pytest
from sage.all import GF, QQ, ZZ, Fan, PolynomialRing, oo
from support import same_ideal

from sage_cech import CoxRing, GradedComplex, GradedModule


def build(case):
    spec = case["base"]
    base = cover = {"QQ": QQ, "ZZ": ZZ}.get(spec["coefficients"]) or GF(int(spec["coefficients"][3:-1]))
    if spec["variables"]:
        base = cover = PolynomialRing(base, len(spec["variables"]), spec["variables"])
    if spec.get("relations"):
        base = cover.quotient(spec["relations"], names=spec["variables"])
    if "fan" in case:
        ring = CoxRing(base, Fan(case["fan"]["cones"], case["fan"]["rays"]), case["fan"]["variables"])
    else:
        ring = CoxRing(base, [len(block) - 1 for block in case["blocks"]], sum(case["blocks"], []))
    flat = PolynomialRing(cover.base_ring(), [*ring.variable_names(), *spec["variables"]])
    if "module" in case:
        relations = {
            (i, j): flat(f) for j, column in enumerate(case["module"]["relations"]) for i, f in enumerate(column)
        }
        return GradedModule(ring, case["module"]["twists"], relations)
    maps = {int(p): {(i, j): flat(f) for i, j, f in entries} for p, entries in case["complex"]["maps"].items()}
    return GradedComplex(ring, {int(p): twists for p, twists in case["complex"]["twists"].items()}, maps)


def check(module, expected):
    assert module.is_zero() == (expected is None)
    found = {
        "rank": module.rank,
        "length": module.vector_space_dimension,
        "invariants": lambda: list(module.invariants()),
    }
    for name, value in (expected or {}).items():
        if name == "fitting":
            assert all(same_ideal(module.base_ring(), module.fitting_ideal(int(i)), gens) for i, gens in value.items())
        else:
            assert found[name]() == value


@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("cases").glob("*.json")), ids=lambda path: path.stem)
def test_case(path):
    case = json.loads(path.read_text())
    source, expect = build(case), case["expect"]
    height = source.graded_ring().dimension_relative()
    columns = range(min(source.ranks()), max(source.ranks()) + 1)
    degrees = range(columns.start, columns.stop + height)
    for n in degrees:
        check(source.sheaf_cohomology(n), expect["cohomology"].get(str(n)))
    for r, entries in expect.get("pages", {}).items():
        page = source.spectral_sequence().page(oo if r == "inf" else int(r))
        for p in columns:
            for q in range(height + 1):
                check(page[p, q], entries.get(f"{p},{q}"))
    for fibre in expect.get("fibres", []):
        found = source.direct_image().fibre_dimensions({x: QQ(value) for x, value in fibre["point"].items()})
        assert found == {int(n): h for n, h in fibre["dimensions"].items() if h}
