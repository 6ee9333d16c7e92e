"""Modules that know which cycles their generators are."""

from __future__ import annotations

from sage_cech.complexes.homology import Homology
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.module import FinitelyPresentedModule
from sage_cech.rings.backend import Backend


class HomologyModule(FinitelyPresentedModule, kind="homology", fields="cycles boundaries"):
    """Cycles modulo boundaries, both in a free module."""

    def __init__(self, backend: Backend, data: Homology) -> None:
        self.cycles, self.boundaries, relations = data
        super().__init__(backend, relations)


def representatives(module: HomologyModule, element: object = None) -> SparseMatrix:
    """Return the cycle of an element, or those of all generators."""
    columns = module.backend.arithmetic.identity(module.ngens()) if element is None else module(element).column
    return columns if module.cycles is None else module.cycles * columns


def classes_of(module: HomologyModule, cycles: SparseMatrix) -> SparseMatrix:
    """Write cycles in the generators."""
    if not module.ngens():
        return module.backend.arithmetic.zero(0, cycles.ncols)
    return cycles if module.cycles is None else module.backend.divide(module.cycles, cycles, module.boundaries)
