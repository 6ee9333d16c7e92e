"""
The one door to Singular.

Sage's own conversions of matrices are dense, and wrong over ZZ[...]; so modules travel as text, or
as lists of entries, through the procedures of ``singular.lib``. Singular sees only our variable
names, and none of the user's options.
"""

from __future__ import annotations

from pathlib import Path
from threading import RLock
from typing import Any

from sage.all import PolynomialRing
from sage.libs.singular.function import lib, singular_function
from sage.libs.singular.option import LibSingularOptionsContext, opt_ctx, opt_verb

from sage_cech.kernel.core import OBJECTS, SparseMatrix
from sage_cech.modules.scalars import Scalars

# Singular has global state and is not thread-safe.
lock = RLock()

lib(str(Path(__file__).with_name("singular.lib")))
_run = singular_function("cech_run")


class Singular(Scalars):
    """A polynomial ring of Singular's, with at least one variable."""

    def __init__(self, coefficients: Any, variables: int, order: Any = None) -> None:
        names = [f"v{i}" for i in range(variables)]
        super().__init__(PolynomialRing(coefficients, variables, names, order=order or "degrevlex"), _inverse)

    def run(self, command: str, nrows: int, first: SparseMatrix, second: SparseMatrix | None = None) -> SparseMatrix:
        """Run a command of ``cech_run`` whose result has ``nrows`` rows. A zero result has one column."""
        return self._read(nrows, self._call(command, 0, first, second)[0])

    def minors(self, matrix: SparseMatrix, size: int) -> SparseMatrix:
        return self._read(1, self._call("minors", size, matrix, None)[0]).trimmed()

    def resolve(self, matrix: SparseMatrix, length: int) -> list[SparseMatrix]:
        """Return Schreyer's resolution of the image, over a field: ``length`` maps, or fewer if it ends."""
        maps: list[SparseMatrix] = []
        for data in self._call("resolve", length, matrix, None)[:length]:
            following = self._read(maps[-1].ncols if maps else matrix.nrows, data)
            if not following:
                break
            maps.append(following)
        return maps

    def _call(self, command: str, number: int, first: SparseMatrix, second: SparseMatrix | None) -> list[Any]:
        # Both contexts restore the user's options. An interrupt leaves local names behind, hence `redefine`.
        with lock, opt_ctx(), LibSingularOptionsContext(opt_verb, redefine=False):
            arguments = self._write(first), self._write(self.arithmetic.zero(1, 1) if second is None else second)
            try:
                return list(_run(command, int(number), *arguments, ring=self.ring))
            except RuntimeError as error:
                if "overflow" in str(error).lower() or "exponent" in str(error):
                    raise OverflowError("an exponent is too large for Singular") from error
                raise

    def _write(self, matrix: SparseMatrix) -> list[Any]:
        if not matrix.nrows or not matrix.ncols:
            raise ValueError("Singular has no empty matrices")
        if self.arithmetic.kind != OBJECTS:
            return [matrix.nrows, matrix.text()]
        entries = self.entries(matrix) or {(0, 0): self.ring.zero()}
        rows, columns = zip(*((i + 1, j + 1) for i, j in entries))
        return [matrix.nrows, matrix.ncols, rows, columns, self.ring.ideal(list(entries.values()), coerce=False)]

    def _read(self, nrows: int, data: list[Any]) -> SparseMatrix:
        if self.arithmetic.kind != OBJECTS:
            return self.arithmetic.parse(nrows, data[0])
        count, ncols, rows, columns, entries = data
        return self.matrix(nrows, ncols, {(rows[k] - 1, columns[k] - 1): entries[k] for k in range(count)})


def _inverse(coefficient: Any) -> Any:
    return coefficient.inverse_of_unit() if coefficient.is_unit() else None
