"""The forms of a subscheme of P^N as an explicit cokernel."""

from __future__ import annotations

from itertools import combinations

from sage_cech.graded.presentation import Presentation
from sage_cech.kernel.core import SparseMatrix


def wedge_map(forms: SparseMatrix, p: int) -> SparseMatrix:
    """Return the products of the columns, read as 1-forms, with the basis of the p-forms."""
    indices, width = range(forms.nrows), forms.ncols
    rows = {subset: row for row, subset in enumerate(combinations(indices, p + 1))}
    columns = {subset: column for column, subset in enumerate(combinations(indices, p))}
    coefficients = [forms.select([i]) for i in indices]
    blocks = []
    for subset, row in rows.items():
        for position, i in enumerate(subset):
            column = columns[subset[:position] + subset[position + 1 :]]
            blocks.append((coefficients[i], row, column * width, -1 if position % 2 else 1))
    return forms.arithmetic.assemble(len(rows), len(columns) * width, blocks)


def forms_presentation(variables: SparseMatrix, ideal: SparseMatrix, jacobian: SparseMatrix, p: int) -> Presentation:
    """
    Present the p-forms of any subscheme, from the rows of the variables and the equations, and the Jacobian matrix.

    Let E^k be the k-forms on the affine cone. Contraction with the Euler field makes them an exact complex of sheaves
    whose cycles in E^p are the p-forms. So those are also the cokernel of E^(p+2) -> E^(p+1).
    """
    contractions = wedge_map(variables.transpose(), p + 1).transpose()
    relations = contractions.beside(wedge_map(jacobian.transpose(), p))
    return Presentation([p + 1] * relations.nrows, relations).restricted(ideal)
