"""Modules that know which cycles their generators are."""

from __future__ import annotations

from typing import Any

from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules.backend import Backend
from sage_cech.modules.homology import Homology
from sage_cech.modules.module import FinitelyPresentedModule


class HomologyModule(FinitelyPresentedModule, kind="homology", fields="_cycles _boundaries"):
    """Cycles modulo boundaries, both in a free module."""

    def __init__(self, backend: Backend, data: Homology) -> None:
        self._cycles, self._boundaries, relations = data
        super().__init__(backend, relations)

    def _representatives(self, element: Any = None) -> SparseMatrix:
        """Return the cycle of an element, or those of all generators."""
        columns = self._backend.arithmetic.identity(self.ngens()) if element is None else self(element)._column
        return columns if self._cycles is None else self._cycles * columns

    def _classes(self, cycles: SparseMatrix) -> SparseMatrix:
        """Write cycles in the generators."""
        if not self.ngens():
            return self._backend.arithmetic.zero(0, cycles.ncols)
        return cycles if self._cycles is None else self._backend.divide(self._cycles, cycles, self._boundaries)
