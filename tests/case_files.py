"""Reading a case file, in two steps that leave the parsing out of what a benchmark times."""

from functools import cache, partial

from sage.all import GF, QQ, ZZ, Fan, PolynomialRing
from support import same_ideal

from sage_cech import CoxRing, GradedComplex, GradedModule


def coefficients(case):
    name = case["base"]["coefficients"]
    return {"QQ": QQ, "ZZ": ZZ}.get(name) or GF(int(name[3:-1]))


def cox_ring(case):
    """Return a function that makes the Cox ring."""
    spec, base = case["base"], coefficients(case)
    if spec["variables"]:
        base = PolynomialRing(base, len(spec["variables"]), spec["variables"])
    if spec.get("relations"):
        base = base.quotient(spec["relations"], names=spec["variables"])
    if "fan" in case:
        return partial(CoxRing, base, Fan(case["fan"]["cones"], case["fan"]["rays"]), case["fan"]["variables"])
    return partial(CoxRing, base, [len(block) - 1 for block in case["blocks"]], sum(case["blocks"], []))


def maker(case, ring):
    """Return a function that makes the module or the complex."""
    flat = PolynomialRing(coefficients(case), [*ring.variable_names(), *case["base"]["variables"]])
    form = cache(lambda text: ring(flat(text)))
    if "module" in case:
        columns = case["module"]["relations"]
        relations = {(i, j): form(f) for j, column in enumerate(columns) for i, f in enumerate(column) if f != "0"}
        return partial(GradedModule, ring, case["module"]["twists"], relations)
    maps = {int(p): {(i, j): form(f) for i, j, f in entries} for p, entries in case["complex"]["maps"].items()}
    return partial(GradedComplex, ring, {int(p): twists for p, twists in case["complex"]["twists"].items()}, maps)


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
