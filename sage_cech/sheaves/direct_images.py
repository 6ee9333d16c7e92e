"""The methods of :class:`GradedComplex` that lead to its cohomology: resolution, direct image, pages and tables."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import cast, overload

from sage_cech.arguments import integer, is_sequence, sequence
from sage_cech.graded.resolution import free_model
from sage_cech.pushforward.classes import CohomologyModule
from sage_cech.pushforward.direct_image import DirectImage, Image, truncated_image
from sage_cech.pushforward.filtered import Filtered
from sage_cech.pushforward.relative.partial import partial_image
from sage_cech.pushforward.table import CohomologyTable
from sage_cech.sage_types import TwistLike
from sage_cech.sheaves import complex as complexes
from sage_cech.sheaves.spectral_sequence import SpectralSequence


def resolution(self: complexes.GradedComplex) -> complexes.GradedComplex:
    r"""
    Return the free complex that direct images and pages are computed from. It is lazy.

    A free complex is its own resolution. For a module over a field it is the minimal one.

    EXAMPLES:

    The Betti numbers of two skew lines::

        sage: from sage_cech import *
        sage: S.<x,y,z,w> = CoxRing(QQ, [3])
        sage: GradedModule(S, [0], [[x*z, x*w, y*z, y*w]]).resolution().ranks()
        {-3: 1, -2: 4, -1: 4, 0: 1}
    """
    if self.data.is_free() and not self._is_module:
        return self
    return self._kept("resolution", lambda: complexes.wrapped(complexes.GradedComplex, free_model(self.data)))


@overload
def direct_image(self: complexes.GradedComplex) -> DirectImage: ...


@overload
def direct_image(self: complexes.GradedComplex, algorithm: str, factors: None = None) -> Image: ...


@overload
def direct_image(
    self: complexes.GradedComplex, algorithm: str = "transfer", *, factors: int | Sequence[int]
) -> complexes.GradedComplex: ...


def direct_image(
    self: complexes.GradedComplex, algorithm: str = "transfer", factors: object = None
) -> Image | complexes.GradedComplex:
    r"""
    Return `R\pi_*`, as a small complex of free modules over the base.

    INPUT:

    - ``algorithm`` -- ``"transfer"``; or ``"truncation"``, the much larger truncated Čech complex
      of the paper, which serves as an independent check
    - ``factors`` -- (optional) the numbers of the factors to push down; the result is then a
      :class:`GradedComplex` on the remaining ones

    EXAMPLES:

    A curve of type `(2, 3)` on a quadric has genus 2, and is a double cover of the second line::

        sage: from sage_cech import *
        sage: S.<x,y,u,v> = CoxRing(QQ, [1, 1])
        sage: C = koszul_complex(S, [x^2*u^3 + x*y*v^3 + y^2*(u^3 - v^3)])
        sage: C.direct_image().ranks()
        {0: 1, 1: 2}
        sage: sorted(C.direct_image(factors=[0]).twists(0))
        [(-3,), (0,)]
    """
    if algorithm not in ("transfer", "truncation"):
        raise ValueError(f"the algorithm must be 'transfer' or 'truncation', not {algorithm!r}")
    if factors is None:
        image: Image
        if algorithm == "transfer":
            filtered = cast("Filtered | None", self._results.get(("filtered",)))
            image = self._kept(("transfer",), lambda: DirectImage(self.data, filtered))
        else:
            image = self._kept(("truncation",), lambda: truncated_image(self.data))
        image.owner = self
        return image
    if algorithm != "transfer":
        raise ValueError("only the algorithm 'transfer' pushes down some of the factors")
    listed = sequence(factors, "the factors") if is_sequence(factors) else [factors]
    chosen = [integer(k, "the number of a factor") for k in listed]
    pushed = tuple(sorted(chosen))
    return self._kept(
        ("partial", pushed), lambda: complexes.wrapped(complexes.GradedComplex, partial_image(self.data, pushed))
    )


def sheaf_cohomology(self: complexes.GradedComplex, n: int) -> CohomologyModule:
    r"""
    Return `R^n\pi_*`, as a module over the base. ``cohomology`` is another name for it.

    EXAMPLES:

    A plane quartic has genus 3::

        sage: from sage_cech import *
        sage: S.<x,y,z> = CoxRing(QQ, [2])
        sage: structure_sheaf(S, [x^4 + y^4 + z^4]).cohomology(1)
        Vector space of dimension 3 over Rational Field
    """
    return self.direct_image().cohomology(n)


def spectral_sequence(self: complexes.GradedComplex) -> SpectralSequence:
    r"""
    Return the Čech spectral sequence of :meth:`resolution`.

    EXAMPLES:

    The genus of a plane cubic comes from `H^2(O(-3))`::

        sage: from sage_cech import *
        sage: S.<x,y,z> = CoxRing(QQ, [2])
        sage: koszul_complex(S, [x^3 + y^3 + z^3]).spectral_sequence().page(oo)[-1, 2].rank()
        1
    """
    return self._kept(("spectral sequence",), lambda: SpectralSequence(self, self._filtered()))


def cohomology_table(
    self: complexes.GradedComplex, low: TwistLike, high: TwistLike, executor: Executor | None = None
) -> CohomologyTable:
    r"""
    Return the ranks of the cohomology of all twists from ``low`` to ``high``, indexed by ``[q, d]``.

    Over a field these are the dimensions, and otherwise the generic ranks. A module is resolved
    once. The twists are shared out if a ``concurrent.futures`` executor is given.

    EXAMPLES::

        sage: from sage_cech import *
        sage: T = differentials(CoxRing(QQ, [2])).cohomology_table(-3, 3); T
        2 |  8  3  .  .  .  .  .
        1 |  .  .  .  1  .  .  .
        0 |  .  .  .  .  .  3  8
        --+---------------------
          | -3 -2 -1  0  1  2  3
        sage: T[1, 0]
        1
    """
    return CohomologyTable(self.data, low, high, executor)
