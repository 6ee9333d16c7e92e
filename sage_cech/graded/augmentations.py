"""Quasi-isomorphisms from free models to complexes of modules, and the lifts of maps out of their tensor products."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sage_cech.graded.chain_maps import ChainMap, LiftedMap
from sage_cech.graded.koszul_basis import koszul_basis
from sage_cech.graded.location import home
from sage_cech.graded.module_complex import ModuleComplex
from sage_cech.graded.operations import DirectSum, Tensor, Twisted
from sage_cech.graded.resolution import free_model, has_model
from sage_cech.graded.structure_sheaf import IdealSheaf, StructureSheaf
from sage_cech.kernel.core import SparseMatrix


class WithAugmentation(Twisted):
    """A free complex with a given augmentation, which the operations on complexes then carry along."""

    def __init__(self, model: ModuleComplex, augmentation: Callable[[int], SparseMatrix]) -> None:
        super().__init__(model, model.ring.space.zero(), 0)
        self._augmentation = augmentation

    def augmentation(self, p: int) -> SparseMatrix:
        return self._augmentation(p)


class Augmented(NamedTuple):
    """A free model whose ``augmentation`` maps it to ``modules``, with the same cohomology sheaves."""

    model: ModuleComplex
    modules: ModuleComplex


def augmented(data: ModuleComplex) -> Augmented:
    """
    Map the free model of a complex to the complex itself, if it has such a map.

    A model on a complete intersection may only map to its complex of line bundles there, and another to itself.
    """
    model, arithmetic = free_model(data), data.backend.arithmetic

    def identity(p: int) -> SparseMatrix:
        return arithmetic.identity(model.rank(p))

    def onto_generators(p: int) -> SparseMatrix:
        return arithmetic.zero(0, model.rank(p)) if p else identity(0)

    if data.is_free():
        return Augmented(WithAugmentation(model, identity), data)
    if not has_model(data):
        return Augmented(model, data)
    if isinstance(data, (StructureSheaf, IdealSheaf)):
        return Augmented(WithAugmentation(model, onto_generators), data)
    if type(data) is Twisted:
        models, modules = augmented(data.parts[0])
        return Augmented(Twisted(models, data.twist, data.shift), Twisted(modules, data.twist, data.shift))
    if type(data) is DirectSum:
        summands = [augmented(part) for part in data.parts]
        return Augmented(DirectSum([part.model for part in summands]), DirectSum([part.modules for part in summands]))
    if type(data) is Tensor:
        return augmented_product(*map(augmented, data.parts))
    if basis := koszul_basis(model, home(data)):
        return Augmented(WithAugmentation(model, basis.augmentation), basis.lines)
    return Augmented(WithAugmentation(model, identity), model)


def augmented_product(left: Augmented, right: Augmented) -> Augmented:
    return Augmented(Tensor(left.model, right.model), Tensor(left.modules, right.modules))


class _ToModules(ChainMap):
    """The augmentation of a free complex, and then a matrix in degree 0 if one is given."""

    def __init__(self, source: ModuleComplex, target: ModuleComplex, following: SparseMatrix | None) -> None:
        super().__init__(source, target)
        self.following = following

    def make(self, p: int) -> SparseMatrix:
        if self.following is None:
            return self.source.augmentation(p)
        if p:
            return self.source.backend.arithmetic.zero(self.target.rank(p), self.source.rank(p))
        return self.following * self.source.augmentation(0)


def lifted(model: ModuleComplex, target: ModuleComplex, following: SparseMatrix | None = None) -> ChainMap:
    """Lift the augmentation of a free complex, followed by a map of modules, to the true resolution of ``target``."""
    return LiftedMap(_ToModules(model, target, following))
