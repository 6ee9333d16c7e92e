"""
A module on P^N over a prime field, as a module on a smaller projective space.

If some of the variables have no common zero on the support, the module is finite over them. So the projection to
their space keeps the cohomology of every twist, and the resolution there is shorter.
"""

from __future__ import annotations

from random import Random

from sage_cech.graded.hilbert import HilbertSeries
from sage_cech.graded.presentation import Presentation
from sage_cech.kernel.core import Arithmetic, SparseMatrix
from sage_cech.kernel.groebner import SchreyerResolution, substitute
from sage_cech.rings.scalars import Terms

ATTEMPTS = 6  # Over a tiny field there may be no good centre of projection.


def linear_forms(arithmetic: Arithmetic, coefficients: list[dict[int, int]]) -> SparseMatrix:
    """Return a row of linear forms, each given by the coefficients of its variables."""
    forms: dict[tuple[int, int], Terms] = {}
    for column, form in enumerate(coefficients):
        forms[0, column] = [([(variable, 1)], c) for variable, c in form.items()]
    return arithmetic.matrix(1, len(forms), forms, list)


def variables_row(arithmetic: Arithmetic) -> SparseMatrix:
    return linear_forms(arithmetic, [{v: 1} for v in range(arithmetic.variables)])


class Projection:
    """
    A module with a complete Gröbner basis, and the variables that are ``forgotten`` in its resolution.

    ``change`` has the linear forms that were put for the variables, if any were; ``module`` is the result.
    """

    def __init__(self, module: Presentation, change: SparseMatrix | None = None) -> None:
        if change is not None:
            module = Presentation(module.degrees, substitute(module.relations, change))
        self.module, self.change, self.basis = module, change, module.basis()
        self.arithmetic = module.relations.arithmetic
        self.series = HilbertSeries(self.basis.numerator(), self.arithmetic.variables)
        self.support_dimension = self.series.support_dimension()
        self.forgotten = self.basis.integral_variables()[: self.arithmetic.variables - 1]
        self.dimension = self.arithmetic.variables - 1 - len(self.forgotten)
        self._resolution: SchreyerResolution | None = None

    @property
    def codimension(self) -> int:
        """The codimension of the support in the space that it is projected to."""
        return self.dimension - max(self.support_dimension, 0)

    @property
    def resolution(self) -> SchreyerResolution:
        if self._resolution is None:
            self._resolution = SchreyerResolution(self.basis, self.forgotten)
        return self._resolution

    def moved(self, matrix: SparseMatrix) -> SparseMatrix:
        """Make the same change of coordinates in another matrix."""
        return matrix if self.change is None else substitute(matrix, self.change)

    def improved(self, codimension: int) -> Projection:
        """Change coordinates until the support has the given codimension, if that can be done."""
        assert self.change is None
        best, random = self, Random(0)
        first_kept = self.arithmetic.variables - 1 - self.support_dimension
        for _ in range(ATTEMPTS):
            if best.codimension <= codimension:
                break
            forms = [{v: 1} for v in range(self.arithmetic.variables)]
            for form in forms[first_kept:]:
                form.update({v: random.randrange(2**30) for v in range(first_kept)})
            attempt = Projection(self.module, linear_forms(self.arithmetic, forms))
            if attempt.codimension < best.codimension:
                best = attempt
        return best

    def canonical_module(self) -> Presentation:
        """
        Return Ext^c(M, S(-N-1)) for the codimension c of the support, which must be all of the smaller space.

        That is the dual of M over the ring of that space, on which the forgotten variables act by their transposes.
        """
        assert not self.codimension
        arithmetic, resolution, variables = self.arithmetic, self.resolution, variables_row(self.arithmetic)
        degrees, next_degrees = ([self.dimension + 1 - d for d in resolution.degrees(level)] for level in (0, 1))
        target = Presentation(next_degrees, arithmetic.zero(len(next_degrees), 0))
        functionals = target.submodule(resolution.matrix(1).transpose(), degrees).relations
        count, generators = functionals.ncols, resolution.generators()
        own_degrees = Presentation(degrees, functionals).relation_degrees()
        multiples, factors = functionals, arithmetic.identity(count)
        for v in self.forgotten:
            variable = variables.select(None, [v])
            action = resolution.coordinates(generators * _scalar(variable, generators.ncols))
            multiples = multiples.beside(action.transpose() * functionals)
            factors = factors.beside(_scalar(variable, count))
        all_degrees = own_degrees + [d + 1 for d in own_degrees] * len(self.forgotten)
        dependent = Presentation(degrees, arithmetic.zero(len(degrees), 0)).submodule(multiples, all_degrees)
        return Presentation(own_degrees, factors * dependent.relations).pruned()


def _scalar(entry: SparseMatrix, size: int) -> SparseMatrix:
    return entry.arithmetic.assemble(size, size, [(entry, 0, 0, 1, size, 1)])
