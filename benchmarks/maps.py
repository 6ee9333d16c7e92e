"""
Higher direct images of toric line bundles, against Macaulay2's package ToricHigherDirectImages.

Each program gives presentations of all R^i f_*. Ours are checked against the Euler characteristic upstairs, and
Macaulay2's must have the same cohomology as ours in several twists.
"""

from __future__ import annotations

import json
import time
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import peers
from sage.all import QQ, Fan, identity_matrix

from sage_cech import CoxRing, GradedModule, Variety, line_bundle


def projective_space(n: int) -> Fan:
    rays = [*identity_matrix(n).rows(), [-1] * n]
    return Fan([[j for j in range(n + 1) if j != i] for i in range(n + 1)], rays, check=False)


def projective_bundle(base: Fan, divisors: list[tuple[int, ...]]) -> Fan:
    fibre, count = projective_space(len(divisors)), base.nrays()
    rays = [(*ray, *(divisor[j] for divisor in divisors)) for j, ray in enumerate(base.rays())]
    rays += [(0,) * base.lattice_dim() + tuple(ray) for ray in fibre.rays()]
    cones = [[*a.ambient_ray_indices(), *(count + k for k in b.ambient_ray_indices())] for a in base for b in fibre]
    return Fan(cones, rays, check=False)


def blown_up(fan: Fan, *rays: tuple[int, ...]) -> Fan:
    for ray in rays:
        fan = fan.subdivide(new_rays=[ray])
    return fan


class Fibration(NamedTuple):
    """The projection to the first coordinates of the lattice, with a divisor upstairs."""

    source: Fan
    target: Fan
    divisor: tuple[int, ...]


def fibrations() -> dict[str, Fibration]:
    line, plane, space, fourspace = map(projective_space, (1, 2, 3, 4))
    del_pezzo = blown_up(plane, (1, 1), (-1, 0), (0, -1))
    planes = projective_bundle(plane, [(0, 0, 1), (0, 0, 2)])
    lines = projective_bundle(del_pezzo, [(0, 0, 1, 0, 1, 0)])
    return {
        "hirzebruch": Fibration(projective_bundle(line, [(0, 2)]), line, (0, 0, 10, 0)),
        "planes-over-plane": Fibration(planes, plane, (0, 0, 0, 3, 0, 0)),
        "planes-blown-up": Fibration(blown_up(planes, (1, 1, 1, 0)), plane, (0, 0, 0, 3, 0, 0, -2)),
        "conics-over-del-pezzo": Fibration(blown_up(lines, (1, 0, 1)), del_pezzo, (0, 0, 0, 0, 0, 0, -6, 0, 3)),
        "plane-at-three-points": Fibration(del_pezzo, plane, (0, 0, 0, 8, -8, 6)),
        "del-pezzo-at-three-points": Fibration(
            blown_up(del_pezzo, (2, 1), (-1, 1), (-1, -2)), del_pezzo, (0, 0, 0, 0, 0, 0, 6, -5, 4)
        ),
        "space-at-point-and-line": Fibration(blown_up(space, (1, 1, 1), (-1, 0, -1)), space, (0, 0, 0, 0, 10, -8)),
        "fourspace-at-point-and-line": Fibration(
            blown_up(fourspace, (1, 1, 1, 1), (-1, -1, 0, 0)), fourspace, (0, 0, 0, 0, 0, 6, -3)
        ),
    }


def higher_images(case: Fibration) -> list[GradedModule]:
    source, target = Variety(CoxRing(QQ, case.source)), CoxRing(QQ, case.target)
    dimension = case.source.lattice_dim()
    f = source.morphism(target, identity_matrix(dimension)[:, : case.target.lattice_dim()])
    image = source.line_bundle(case.divisor).pushforward(f)
    sheaves = [image.cohomology_sheaf(i) for i in range(dimension)]
    for sheaf in sheaves:
        sheaf.presentation()
    return sheaves


def workload(name: str) -> float:
    case, start = fibrations()[name], time.perf_counter()
    sheaves = higher_images(case)
    seconds = time.perf_counter() - start
    below = sum((-1) ** i * sheaf.euler_characteristic() for i, sheaf in enumerate(sheaves))
    assert below == line_bundle(CoxRing(QQ, case.source), case.divisor).euler_characteristic()
    return seconds


WORKLOADS: dict[str, Callable[[], float]] = {name: partial(workload, name) for name in fibrations()}

PEER_SCRIPT = """
needsPackage "ToricHigherDirectImages"; needsPackage "JSON";
X = normalToricVariety(%s, %s); Y = normalToricVariety(%s, %s);
f = map(Y, X, (id_(ZZ^(dim X)))^(toList(0 .. dim Y - 1)));
start = cpuTime();
images = for i to dim X - 1 list prune HDI(f, i, %s);
seconds = cpuTime() - start;
divisorOf = d -> flatten entries (transpose matrix {-d} // fromWDivToCl Y);
termsOf = g -> apply(listForm g, term -> {term#0, toString term#1});
print toJSON {seconds, apply(images, M -> {divisorOf \\ degrees M, applyTable(entries presentation M, termsOf)})}
"""


def peer_images(case: Fibration) -> tuple[float, list[GradedModule]]:
    """Return Macaulay2's seconds and its modules."""
    lists: list[object] = []
    for fan in (case.source, case.target):
        lists += [[list(ray) for ray in fan.rays()], [list(cone.ambient_ray_indices()) for cone in fan]]
    braced = [str(value).replace("[", "{").replace("]", "}") for value in [*lists, list(case.divisor)]]
    seconds, images = json.loads(peers.macaulay2_output(PEER_SCRIPT % tuple(braced)))
    ring, modules = CoxRing(QQ, case.target), []
    for twists, rows in images:
        forms = [[ring.polynomial_ring()({tuple(e): QQ(c) for e, c in entry}) for entry in row] for row in rows]
        modules.append(GradedModule(ring, twists, forms if any(forms) else None))
    return seconds, modules


def peer_seconds(name: str) -> float:
    case = fibrations()[name]
    seconds, theirs = peer_images(case)
    for first, second in zip(higher_images(case), theirs, strict=True):
        for k in (-2, 0, 1, 4):
            twist = [k] + [k // 2] * (case.target.nrays() - 1)
            if first(twist).direct_image().ranks() != second(twist).direct_image().ranks():
                raise peers.NoAnswer("differs")
    return seconds
