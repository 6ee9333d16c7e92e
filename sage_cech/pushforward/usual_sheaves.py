"""
The twists of the usual sheaves of a subscheme of P^N, with no kernel of a map of modules where it is smooth.

The forms and the conormal sheaf are explicit cokernels. On a smooth variety the tangent and normal sheaves are their
duals, so Serre duality applies. Over QQ, if the graded ring is flat at a prime and the reduction is smooth, then the
family is smooth, and all these sheaves are flat too.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

from sage_cech.graded.embedded import Embedded, embedded, equations_of, reduction_modulo
from sage_cech.graded.forms import Equations
from sage_cech.graded.local_duality import IdealDuality
from sage_cech.graded.presentation import Presentation
from sage_cech.graded.subscheme import Subscheme
from sage_cech.pushforward.twists import (
    AllTwists,
    Certified,
    LiftedResolution,
    SerreDual,
    modular_twists,
    module_twists,
)

Presenter = Callable[[Equations], Presentation]


class UsualSheaves:
    """The sheaves of a subscheme, by way of ``modular``. If they are ``certified``, that is a flat reduction."""

    def __init__(self, scheme: Subscheme, modular: Embedded, certified: bool) -> None:
        self.scheme, self.modular, self.certified = scheme, modular, certified
        self._forms: dict[int, AllTwists] = {}

    @cached_property
    def functions(self) -> AllTwists:
        if not self.certified:
            return self.modular.functions
        return Certified(self.modular.functions, self._exact(Equations.functions))

    @cached_property
    def ideal(self) -> AllTwists:
        modular = IdealDuality(self.modular.functions)
        if not self.certified:
            return modular
        equations = equations_of(self.scheme)
        exact = LiftedResolution(self.scheme.ring, lambda: equations.ideal_module, modular.support_dimension)
        return Certified(modular, exact)

    def forms(self, p: int) -> AllTwists:
        if p not in self._forms:
            self._forms[p] = self._make_forms(p)
        return self._forms[p]

    @cached_property
    def tangent(self) -> AllTwists:
        return self._dual(lambda: self.forms(1), lambda equations: equations.forms(1), Equations.tangent)

    @cached_property
    def normal(self) -> AllTwists:
        return self._dual(lambda: self._bundle(Equations.conormal), Equations.conormal, Equations.normal)

    def _is_smooth(self) -> bool:
        """Whether the subscheme modulo the prime is smooth and not empty. The user's word is not about a reduction."""
        is_assumed = self.scheme.assumed_smooth and not self.certified
        if self.modular.dimension < 0:
            return False
        return self.modular.functions.is_cohen_macaulay() if is_assumed else self.modular.is_smooth()

    def _exact(self, present: Presenter) -> AllTwists:
        return LiftedResolution(self.scheme.ring, lambda: present(equations_of(self.scheme)), self.modular.dimension)

    def _module(self, present: Presenter) -> AllTwists:
        """Treat a sheaf as any other module."""
        equations = equations_of(self.scheme) if self.certified else self.modular.equations
        return module_twists(self.scheme.ring, present(equations))

    def _bundle(self, present: Presenter, lower_bound: Callable[[int, int], int] = lambda i, twist: 0) -> AllTwists:
        """Treat a vector bundle on a smooth subscheme, whose presentation commutes with reduction."""
        modular = modular_twists(present(self.modular.equations))
        return Certified(modular, self._exact(present), lower_bound) if self.certified else modular

    def _make_forms(self, p: int) -> AllTwists:
        if self.certified and not self._is_smooth():
            return self._module(lambda equations: equations.forms(p))
        return self._bundle(lambda equations: equations.forms(p), lambda q, twist: 0 if twist else self._hodge(p, q))

    def _hodge(self, p: int, q: int) -> int:
        """Bound a Hodge number from below in characteristic 0, by the hyperplane class and the symmetries."""
        n = self.modular.dimension
        if q in (0, n):
            return self.functions.dimension(n - p if q else p, 0)
        return int(p == q)

    def _dual(self, twists: Callable[[], AllTwists], present: Presenter, present_dual: Presenter) -> AllTwists:
        """Return the twists of the dual of a sheaf."""
        canonical = self.modular.canonical if self._is_smooth() else None
        if canonical is None:
            return self._module(present_dual)
        k, n = self.modular.canonical_twist, self.modular.dimension
        # The section that shows the canonical sheaf to be O(k) comes from QQ if h^n(O(k)) is the same there.
        if k is not None and self.functions.dimension(n, k) == self.modular.functions.dimension(n, k):
            return SerreDual(twists(), k)
        equations, canonical_module = canonical
        modular = modular_twists(present(equations).tensor(canonical_module))
        if not self.certified:
            return SerreDual(modular, 0)
        return SerreDual(Certified(modular, SerreDual(self._exact(present_dual), 0), is_reduction=False), 0)


def usual_sheaves(scheme: Subscheme, prime: int | None) -> UsualSheaves:
    """Return the sheaves of a subscheme. Over QQ they may be replaced by their reductions, without any proof."""
    notes, key = scheme.koszul.notes, f"usual sheaves modulo {prime}"
    if key not in notes:
        modular = Embedded(equations_of(scheme).mapped(reduction_modulo(prime)), prime) if prime else embedded(scheme)
        assert modular is not None
        notes[key] = UsualSheaves(scheme, modular, certified=not prime and not scheme.ring.base_ring().characteristic())
    sheaves: UsualSheaves = notes[key]
    return sheaves
