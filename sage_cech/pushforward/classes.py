"""Higher direct images and their elements."""

from __future__ import annotations

from typing import TYPE_CHECKING

from sage_cech.cech.cochain import CechCochain
from sage_cech.complexes.homology import Homology
from sage_cech.complexes.homology_module import HomologyModule, representatives
from sage_cech.modules.module import FinitelyPresentedElement

if TYPE_CHECKING:
    from sage_cech.pushforward.direct_image import Image


class CohomologyClass(FinitelyPresentedElement):
    """An element of a higher direct image."""

    def cech_representative(self) -> CechCochain:
        r"""
        Return a cocycle of the total Čech complex of ``resolution()`` that represents this class.

        EXAMPLES:

        The class of a hyperplane in `H^1(\Omega^1)`::

            sage: from sage_cech import *
            sage: H = differentials(CoxRing(ZZ, [2])).sheaf_cohomology(1)
            sage: c = H.gen(0).cech_representative()
            sage: c.degree(), c.is_zero(), c.is_cocycle()
            (1, False, True)
        """
        module = self.parent()
        cochain: CechCochain = module._image._cochain(module._degree, representatives(module, self))
        return cochain


class CohomologyModule(HomologyModule, kind="higher direct image", fields="_image _degree"):
    r"""The module `R^n\pi_*`, whose elements have Čech representatives."""

    Element = CohomologyClass

    def __init__(self, image: Image, degree: int, data: Homology) -> None:
        self._image, self._degree = image, degree
        super().__init__(image.data.backend, data)
