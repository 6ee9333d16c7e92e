"""
The change of basis between the cohomology of a sheaf and that of the same sheaf as the end of a morphism.

The first comes from a Koszul or conormal model, and the second from a true resolution of the module.
"""

from __future__ import annotations

from sage_cech.graded.augmentations import Lift, augmented
from sage_cech.graded.chain_maps import ChainMap
from sage_cech.graded.coherent.bundles import resolvable
from sage_cech.graded.coherent.line_bundles import LineBundles
from sage_cech.graded.koszul_basis import koszul_basis
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.operations import Derived, DirectSum, Tensor, Twisted
from sage_cech.graded.resolution import DirectlyResolved, free_model, has_model
from sage_cech.graded.subschemes.structure_sheaf import IdealSheaf, StructureSheaf
from sage_cech.kernel.core import SparseMatrix
from sage_cech.pushforward.classes import CohomologyModule
from sage_cech.pushforward.cocycles import transfer_of
from sage_cech.pushforward.induced import InducedMorphism


class IntoResolution(ChainMap):
    """The quasi-isomorphism from the model of a complex to its true resolution."""

    def __init__(self, data: ModuleComplex) -> None:
        self.lift = Lift(augmented(data).model, resolvable(data))
        super().__init__(free_model(data), self.lift.target)

    def make(self, p: int) -> SparseMatrix:
        return self.lift.matrix(p)


def _parts(data: ModuleComplex) -> list[ModuleComplex]:
    return data.parts if isinstance(data, Derived) and type(data) in (Twisted, DirectSum, Tensor) else []


def _is_end_of_morphism(data: ModuleComplex) -> bool:
    """Whether a complex is resolved as it stands, though it has a model."""
    return isinstance(data, DirectlyResolved) or (not has_model(data) and any(map(_is_end_of_morphism, _parts(data))))


def _model_maps_to_terms(data: ModuleComplex) -> bool:
    if not has_model(data) or isinstance(data, (StructureSheaf, IdealSheaf)):
        return True
    if isinstance(data, LineBundles):
        return koszul_basis(free_model(data), data.scheme) is not None
    return bool(_parts(data)) and all(map(_model_maps_to_terms, _parts(data)))


def _change_of_basis(data: ModuleComplex, n: int) -> SparseMatrix:
    """Return the matrix from the cohomology of the model to that of the resolution."""
    if not _model_maps_to_terms(data):
        raise ValueError(
            "the cohomology of this sheaf has another basis at the end of a morphism f, and the two cannot be "
            "compared: take the classes from f.domain().cohomology(n) and f.codomain().cohomology(n)"
        )
    if "comparison" not in data.notes:
        ends = transfer_of(data), transfer_of(resolvable(data))
        data.notes["comparison"] = InducedMorphism(*ends, IntoResolution(data))
    comparison: InducedMorphism = data.notes["comparison"]
    return comparison.cohomology(n).columns


def converted(columns: SparseMatrix, source: CohomologyModule, target: CohomologyModule) -> SparseMatrix:
    """Return the coordinates of some classes in another cohomology module of the same sheaf."""
    here, there = source.direct_image.source, target.direct_image.source
    if columns and _is_end_of_morphism(there) and has_model(here):
        return _change_of_basis(here, source.degree) * columns
    if columns and _is_end_of_morphism(here) and has_model(there):
        return source.backend.divide(_change_of_basis(there, target.degree), columns, source.relation_matrix)
    return columns
