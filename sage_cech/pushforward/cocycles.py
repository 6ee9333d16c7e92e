"""The passage between the coordinates of cohomology classes, their cocycles on the first page, and Čech cochains."""

from __future__ import annotations

from typing import TYPE_CHECKING, cast

from sage_cech.cech.blocks import include_terms, project_terms
from sage_cech.cech.cochain import Terms
from sage_cech.cech.cup import Cocycles
from sage_cech.cech.first_page import FirstPage
from sage_cech.complexes.homology_module import classes_of
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.kernel.core import SparseMatrix

if TYPE_CHECKING:
    from sage_cech.pushforward.classes import CohomologyModule
    from sage_cech.pushforward.direct_image import DirectImage, Transferred


def transfer_of(source: ModuleComplex) -> DirectImage:
    """Return a direct image for a complex that has none, or only the truncated one."""
    from sage_cech.pushforward.direct_image import DirectImage  # It imports the classes that call this file.

    if "direct image" not in source.notes:
        source.notes["direct image"] = DirectImage(source)
    image: DirectImage = source.notes["direct image"]
    return image


def _is_transferred(module: CohomologyModule) -> bool:
    return hasattr(module.direct_image, "transferred")


def _transferred(module: CohomologyModule) -> Transferred:
    image = module.direct_image
    return cast("DirectImage", image if _is_transferred(module) else transfer_of(image.source)).transferred


def first_page_of(module: CohomologyModule) -> FirstPage:
    return _transferred(module).first


def _cycles(module: CohomologyModule, columns: SparseMatrix) -> SparseMatrix:
    return columns if module.cycles is None else module.cycles * columns


def cocycles_of(module: CohomologyModule, columns: SparseMatrix | None = None) -> Cocycles:
    """Carry classes to the first page: those with some coordinates, or all the generators."""
    if columns is None:
        columns = module.backend.arithmetic.identity(module.ngens())
    first, n, count = first_page_of(module), module.degree, columns.ncols
    if not columns:
        return Cocycles(first, n, {}, count)
    if _is_transferred(module):
        return Cocycles(first, n, _transferred(module).to_first_page(n, _cycles(module, columns)), count)
    cochains = [representative_terms(module, columns.select(None, [j])) for j in range(count)]
    return Cocycles(first, n, project_terms(first, n, cochains), count)


def coordinates_of(module: CohomologyModule, cocycles: Cocycles) -> SparseMatrix:
    """Write the classes of cocycles in the generators."""
    n, backend = module.degree, module.backend
    if not cocycles.parts or not module.ngens():
        return backend.arithmetic.zero(module.ngens(), cocycles.count)
    if _is_transferred(module):
        cycles = _transferred(module).from_first_page(n, cocycles.parts, cocycles.count)
        return classes_of(module, cycles)
    other = transfer_of(module.direct_image.source).cohomology(n)
    generators = coordinates_of(other, cocycles_of(module))
    return backend.divide(generators, coordinates_of(other, cocycles), other.relation_matrix)


def representative_terms(module: CohomologyModule, column: SparseMatrix) -> Terms:
    """Write out a Čech cocycle for the class with some coordinates."""
    from sage_cech.pushforward.direct_image import cocycle_terms

    if _is_transferred(module):
        cocycle = cocycles_of(module, column)
        return include_terms(cocycle.first, cocycle.degree, cocycle.parts)
    return cocycle_terms(module.direct_image, module.degree, _cycles(module, column))
