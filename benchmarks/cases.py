"""The inputs in ``cases``, with their answers and the input of their peers."""

from __future__ import annotations

import gzip
import json
import sys
from functools import partial
from pathlib import Path
from time import perf_counter

import peers
from sage.all import QQ, Fan, matrix

HERE = Path(__file__).resolve().parent
sys.path.append(str(HERE.parent / "tests"))

from case_files import check, cox_ring, maker  # noqa: E402

CASES = {path.name.split(".")[0]: path for path in sorted((HERE / "cases").glob("*.json.gz"))}


def load(name: str) -> dict:
    return json.loads(gzip.decompress(CASES[name].read_bytes()))


def solve(name: str) -> float:
    """Check our answer. Return the seconds from the Cox ring to the last presentation, without parsing."""
    case = load(name)
    make_ring = cox_ring(case)
    start = perf_counter()
    ring = make_ring()
    seconds, make = perf_counter() - start, maker(case, ring)
    columns = [int(p) for p in case["complex"]["twists"]] if "complex" in case else [0]
    degrees = range(min(columns), max(columns) + ring.dimension_relative() + 1)
    start = perf_counter()
    image = make().direct_image()
    for n in degrees if "degrees" in case["expect"] else ():
        image.differential(n)
    modules = {n: image.cohomology(n) for n in case["expect"].get("degrees", degrees)}
    for module in modules.values():
        module.presentation()
    seconds += perf_counter() - start
    for n, module in modules.items():
        expected = case["expect"]["cohomology"].get(str(n))
        check(module, expected and {key: value for key, value in expected.items() if key != "fitting"})
    return seconds


WORKLOADS = {name: partial(solve, name) for name in CASES}


def peer_seconds(name: str, method: str) -> float:
    """Time a peer. Its dimensions or generic ranks must be the expected ones."""
    case = load(name)
    if method == "Sage":
        run = peers.sage_toric(case["fan"]["rays"], case["fan"]["cones"], case["module"]["twists"][0])
    elif method == "cohomCalg":
        run = peers.cohomcalg(*_charges(case))
    else:
        run = peers.macaulay2(method, case["peers"][method])
    expected = {int(n): module["rank"] for n, module in case["expect"]["cohomology"].items()}
    if any(run.ranks.get(n, 0) != expected.get(n, 0) for n in {*run.ranks, *expected}):
        raise peers.NoAnswer("wrong")
    return run.seconds


def _charges(case: dict) -> tuple[list[tuple[int, ...]], list[list[int]], tuple[int, ...]]:
    fan = Fan(case["fan"]["cones"], case["fan"]["rays"])
    relations = matrix(case["fan"]["rays"]).left_kernel().basis_matrix().LLL()
    twist = relations.change_ring(QQ) * matrix(case["module"]["twists"]).row(0)
    return list(map(tuple, relations.columns())), [sorted(rays) for rays in fan.primitive_collections()], tuple(twist)
