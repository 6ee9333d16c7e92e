"""
The one door to Singular.

Sage's own conversions of matrices are dense, and wrong over ZZ[...]; so modules travel as text, or
as lists of entries, through the procedures of ``singular.lib``. Singular runs in a process of its
own, where it sees only our variable names and none of the user's options, and can be interrupted safely.
"""

from __future__ import annotations

from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import Any

from sage.all import PolynomialRing
from sage.libs.singular.function import lib, singular_function

from sage_cech.kernel.core import OBJECTS, SparseMatrix
from sage_cech.rings.scalars import Scalars, make_arithmetic
from sage_cech.rings.singular.process import Server


class Singular:
    """A polynomial ring of Singular's, with at least one variable."""

    def __init__(self, coefficients: Any, variables: int, order: Any = None) -> None:
        self.description, self.variables = (coefficients, variables, order or "degrevlex"), variables
        self.arithmetic = make_arithmetic(coefficients, variables, _inverse)

    @cached_property
    def scalars(self) -> Scalars:
        """The same ring in Sage."""
        return _scalars(*self.description)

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
        matrices = first, self.arithmetic.zero(1, 1) if second is None else second
        if not all(matrix.nrows and matrix.ncols for matrix in matrices):
            raise ValueError("Singular has no empty matrices")
        modules = [[matrix.nrows, matrix if self.arithmetic.kind == OBJECTS else matrix.text()] for matrix in matrices]
        return list(_server(self.description, command, int(number), modules))

    def _read(self, nrows: int, data: Any) -> SparseMatrix:
        if isinstance(data, str):
            return self.arithmetic.parse(nrows, data)
        return self.arithmetic.matrix(nrows, data[0], data[1], list)


def _inverse(coefficient: Any) -> Any:
    return coefficient.inverse_of_unit() if coefficient.is_unit() else None


@lru_cache(maxsize=64)
def _scalars(coefficients: Any, variables: int, order: Any) -> Scalars:
    return Scalars(PolynomialRing(coefficients, variables, [f"v{i}" for i in range(variables)], order=order), _inverse)


@cache
def _procedure() -> Any:
    lib(str(Path(__file__).with_name("singular.lib")))
    return singular_function("cech_run")


def _serve(description: tuple[Any, int, Any], command: str, number: int, modules: list[list[Any]]) -> list[Any]:
    """Run one command in the other process. Each result is text, or a width with the terms of the entries."""
    scalars = _scalars(*description)
    as_text = isinstance(modules[0][1], str)
    for module in () if as_text else modules:
        entries = scalars.entries(module[1]) or {(0, 0): scalars.ring.zero()}
        rows, columns = zip(*((i + 1, j + 1) for i, j in entries))
        module[1:] = module[1].ncols, rows, columns, scalars.ring.ideal(list(entries.values()), coerce=False)
    try:
        results = _procedure()(command, number, *modules, ring=scalars.ring)
    except RuntimeError as error:
        if "overflow" in str(error).lower() or "exponent" in str(error):
            raise OverflowError("an exponent is too large for Singular") from None
        raise
    if as_text:
        return [text for (text,) in results]
    return [
        (ncols, {(int(rows[k]) - 1, int(columns[k]) - 1): scalars.terms(entries[k]) for k in range(count)})
        for count, ncols, rows, columns, entries in results
    ]


_server = Server(_serve)
