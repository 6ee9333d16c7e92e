r"""
Finitely presented modules.

A module is the cokernel of its presentation. Cohomology modules and entries of pages are of this
kind, and so are the kernels, images and cokernels of their morphisms.
"""

from __future__ import annotations

from typing import Any

from sage.all import ZZ, Modules, Sets, latex
from sage.modules.module import Module
from sage.structure.element import ModuleElement
from sage.structure.richcmp import op_EQ, op_NE

from sage_cech.arguments import counted, integer, is_sequence, sequence
from sage_cech.kernel.core import SparseMatrix
from sage_cech.modules import presentation
from sage_cech.modules.morphism import ModuleHomset, ModuleMorphism, element_of, morphism_of
from sage_cech.modules.smith_form import elementary_divisors
from sage_cech.rings.backend import Backend
from sage_cech.sage_types import Integer
from sage_cech.saving import Saved, register, saved_form


class FinitelyPresentedElement(ModuleElement):
    r"""
    An element of a finitely presented module, as a combination of the generators.

    EXAMPLES:

    The forms `2x, 3y` on the line over `\ZZ` have the resultant 6::

        sage: from sage_cech import *
        sage: S.<x,y> = CoxRing(ZZ, [1])
        sage: g, = koszul_complex(S, [2*x, 3*y]).sheaf_cohomology(0).gens()
        sage: 3*g == 0, 6*g == 0
        (False, True)
    """

    def __init__(self, parent: FinitelyPresentedModule, column: SparseMatrix) -> None:
        ModuleElement.__init__(self, parent)
        self.column = column

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_form("module element", self.parent(), self.column)

    def vector(self) -> Any:
        """Return the coefficients of the generators. They are unique only up to the relations."""
        return self.parent().backend.to_vector(self.column)

    def _vector_(self, ring: Any = None) -> Any:
        return self.vector() if ring is None else self.vector().change_ring(ring)

    def _repr_(self) -> str:
        return repr(self.vector())

    def _latex_(self) -> str:
        return str(latex(self.vector()))

    def _add_(self, other: FinitelyPresentedElement) -> Any:
        return element_of(self.parent(), self.column + other.column)

    def _sub_(self, other: FinitelyPresentedElement) -> Any:
        return element_of(self.parent(), self.column - other.column)

    def _neg_(self) -> Any:
        return element_of(self.parent(), -self.column)

    def _lmul_(self, scalar: Any) -> Any:
        return element_of(self.parent(), self.column * self.parent().backend.column([scalar]))

    _rmul_ = _lmul_

    def __bool__(self) -> bool:
        return bool(self.parent().backend.outside(self.parent().relation_matrix, self.column))

    def _richcmp_(self, other: FinitelyPresentedElement, operation: int) -> Any:
        if operation not in (op_EQ, op_NE):
            return NotImplemented
        return bool(self._sub_(other)) == (operation == op_NE)

    def __hash__(self) -> int:
        # Only the coefficients of generators that no relation involves are the same for equal elements.
        bound = set(self.parent().relation_matrix.nonzero_rows())
        return hash(tuple(i for i in self.column.nonzero_rows() if i not in bound))


class FinitelyPresentedModule(Saved, Module, kind="module", fields="backend relation_matrix=relations known"):
    r"""
    The cokernel of a matrix over a commutative ring.

    Two modules are equal if they have the same ring and the same presentation.

    EXAMPLES:

    The forms `x^2 - ty^2` and `xy - y^2` share a root only at `t = 1`::

        sage: from sage_cech import *
        sage: R.<t> = QQ[]
        sage: S.<x,y> = CoxRing(R, [1])
        sage: H = koszul_complex(S, [x^2 - t*y^2, x*y - y^2]).sheaf_cohomology(0); H
        Module with 1 generator and 1 relation over Univariate Polynomial Ring in t over Rational Field
        sage: H.presentation()
        [t - 1]
        sage: H.rank(), H.vector_space_dimension(), H.is_projective()
        (0, 1, False)
        sage: H.vector_space_dimension(at=(1,)), H.vector_space_dimension(at=(0,))
        (1, 0)
        sage: TestSuite(H).run()
    """

    Element = FinitelyPresentedElement

    def __init__(self, backend: Backend, relations: SparseMatrix) -> None:
        self.backend, self.relation_matrix = backend, relations
        self.known: dict[str, Any] = {}
        self._restored()

    def _restored(self) -> None:
        ring, category = self.backend.ring, Modules(self.backend.ring)
        # Sage's cache may hand back the category of another quotient ring that is equal to ours.
        Module.__init__(self, ring, category=category if category.base_ring() is ring else Modules(ring.category()))

    @property
    def _known(self) -> dict[str, Any]:
        return self.known

    def _remember(self, name: str, compute: Any) -> Any:
        if name not in self.known:
            self.known[name] = compute(self.relation_matrix)
        return self.known[name]

    def _element_constructor_(self, value: Any) -> Any:
        if isinstance(value, FinitelyPresentedElement) and value.parent() == self:
            return element_of(self, value.column)
        if not is_sequence(value) and not isinstance(value, FinitelyPresentedElement) and value == 0:
            return self.zero()
        coefficients = sequence(value, "an element, as the coefficients of the generators,")
        if len(coefficients) != self.ngens():
            raise ValueError(f"an element needs {counted(self.ngens(), 'coefficient')}, not {len(coefficients)}")
        return element_of(self, self.backend.column(coefficients))

    def _generic_coerce_map(self, equal: Any) -> Any:
        # Sage has no category of modules for two rings that are equal without being identical.
        return self._generic_convert_map(equal, category=Sets())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, FinitelyPresentedModule) or self.base_ring() != other.base_ring():
            return False
        mine, theirs = self.relation_matrix, other.relation_matrix
        return self is other or ((mine.nrows, mine.ncols) == (theirs.nrows, theirs.ncols) and not mine - theirs)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash((self.relation_matrix.nrows, self.relation_matrix.ncols))

    def _repr_(self) -> str:
        generators, relations = self.relation_matrix.nrows, self.relation_matrix.ncols
        if not generators:
            return f"Zero module over {self.base_ring()}"
        if not relations:
            kind = "Vector space of dimension" if self.backend.is_field else "Free module of rank"
            return f"{kind} {generators} over {self.base_ring()}"
        sizes = f"{counted(generators, 'generator')} and {counted(relations, 'relation')}"
        return f"Module with {sizes} over {self.base_ring()}"

    def _latex_(self) -> str:
        generators, relations = self.relation_matrix.nrows, self.relation_matrix.ncols
        ring = latex(self.base_ring())
        if not relations:
            return rf"\left({ring}\right)^{{{generators}}}" if generators else "0"
        if max(generators, relations) <= 8 and len(self.relation_matrix) <= 100:
            return rf"\operatorname{{coker}} {latex(self.presentation())}"
        return rf"\operatorname{{coker}}\left(({ring})^{{{relations}}} \to ({ring})^{{{generators}}}\right)"

    def _an_element_(self) -> Any:
        return self.gen(0) if self.ngens() else self.zero()

    def _Hom_(self, codomain: Any, category: Any = None) -> ModuleHomset:
        if not isinstance(codomain, FinitelyPresentedModule) or codomain.base_ring() != self.base_ring():
            raise TypeError(f"the codomain must be a finitely presented module over {self.base_ring()}")
        if category is not None and not category.is_subcategory(self.category()):
            raise TypeError("these are not morphisms of modules")
        return ModuleHomset(self, codomain, category)

    def _subquotient(self, cycles: SparseMatrix | None, boundaries: SparseMatrix) -> Subquotient:
        return Subquotient(self, cycles, boundaries)

    def zero(self) -> Any:
        """Return the zero element."""
        return element_of(self, self.backend.arithmetic.zero(self.ngens(), 1))

    def ngens(self) -> Any:
        """Return the number of generators."""
        return ZZ(self.relation_matrix.nrows)

    def gen(self, i: int = 0) -> Any:
        """Return generator number ``i``."""
        if not 0 <= integer(i, "the number of a generator") < self.ngens():
            raise ValueError(f"there is no generator {i}: the module has {self.ngens()}")
        return element_of(self, self.backend.arithmetic.identity(self.ngens(), [i]))

    def gens(self) -> tuple[Any, ...]:
        """Return the generators."""
        return tuple(self.gen(i) for i in range(self.ngens()))

    def presentation(self) -> Any:
        """Return a matrix whose cokernel is the module: one row per generator, one column per relation."""
        return self.backend.to_sage(self.relation_matrix)

    def is_zero(self) -> bool:
        """Return whether this is the zero module."""
        return not self.ngens() or bool(self._remember("is zero", self.backend.is_surjective))

    def rank(self) -> Any:
        """
        Return the rank at the generic point.

        Over a ring that is not a domain, this is the index of the first nonzero Fitting ideal.
        """
        return self.ngens() - (self._remember("rank of relations", self.backend.rank) if self.relation_matrix else 0)

    def dimension(self) -> Integer:
        r"""
        Return the dimension of a module over a field.

        EXAMPLES:

        A plane quartic has genus 3::

            sage: from sage_cech import *
            sage: S.<x,y,z> = CoxRing(QQ, [2])
            sage: koszul_complex(S, [x^4 + y^4 + z^4]).sheaf_cohomology(1).dimension()
            3
        """
        if not self.backend.is_field:
            raise ValueError(
                f"dimension() needs a module over a field, not over {self.base_ring()}: "
                "ask for rank() or vector_space_dimension()"
            )
        return self.rank()

    def vector_space_dimension(self, at: Any = None) -> Any:
        """
        Return the dimension over the field of coefficients, which may be infinite.

        INPUT:

        - ``at`` -- (optional) a point, as a tuple of coordinates; the answer is then the dimension
          of the localisation there
        """
        if at is None:
            return self._remember("dimension", self.backend.colength)
        return self.backend.colength(self.relation_matrix, at)

    def fitting_ideal(self, i: int = 0) -> Any:
        r"""
        Return the ``i``-th Fitting ideal, which vanishes where the fibre has dimension above ``i``.

        EXAMPLES:

        The zeroth Fitting ideal of `R^0` of a Koszul complex is the resultant::

            sage: from sage_cech import *
            sage: R.<a,b,c,d> = QQ[]
            sage: S.<x,y> = CoxRing(R, [1])
            sage: H = koszul_complex(S, [a*x + b*y, c*x + d*y]).sheaf_cohomology(0)
            sage: H.fitting_ideal(0) == R.ideal(a*d - b*c) == H.annihilator()
            True
        """
        size = self.relation_matrix.nrows - integer(i, "the index of a Fitting ideal", least=0)
        return presentation.minor_ideal(self.backend, self.relation_matrix, size)

    def annihilator(self) -> Any:
        """Return the ideal of the ring elements that kill the module."""
        return presentation.annihilator(self.backend, self.relation_matrix)

    def invariants(self) -> tuple[Any, ...]:
        r"""
        Return the invariant factors over a principal ideal domain, each dividing the next; 0 is a free summand.

        EXAMPLES:

        The quotient of `\ZZ` by the resultant of `2x` and `3y`::

            sage: from sage_cech import *
            sage: S.<x,y> = CoxRing(ZZ, [1])
            sage: koszul_complex(S, [2*x, 3*y]).sheaf_cohomology(0).invariants()
            (6,)
        """
        divisors = self._remember("divisors", lambda relations: elementary_divisors(self.backend, relations))
        if divisors is None:
            raise NotImplementedError(
                "invariants are implemented over principal ideal domains: fields, ZZ, polynomials in one variable "
                f"over a field, and their localisations; not over {self.base_ring()}"
            )
        return (*(d for d in divisors if d != 1), *[self.base_ring().zero()] * (self.ngens() - len(divisors)))

    def is_projective(self) -> bool:
        """Return whether the module is projective, that is, a vector bundle on the base."""
        return presentation.is_projective(self.backend, self.relation_matrix)

    def hom(self, images: Any, codomain: Any = None, check: bool = True) -> Any:
        r"""
        Return the morphism with the given images of the generators.

        INPUT:

        - ``images`` -- a list of elements, or a matrix with one column per generator
        - ``codomain`` -- by default the parent of the images, or else this module
        - ``check`` -- whether to check that the relations go to zero

        EXAMPLES:

        Multiplication by 2 on `\ZZ/6`::

            sage: from sage_cech import *
            sage: S.<x,y> = CoxRing(ZZ, [1])
            sage: H = koszul_complex(S, [2*x, 3*y]).sheaf_cohomology(0)
            sage: f = H.hom([2*H.gen(0)])
            sage: f.kernel().invariants(), f.image().invariants(), f.cokernel().invariants()
            ((2,), (3,), (2,))
        """
        if codomain is None:
            images = list(images) if is_sequence(images) else images
            elements = [v for v in images if isinstance(v, FinitelyPresentedElement)] if is_sequence(images) else []
            codomain = elements[0].parent() if elements else self
        return self._Hom_(codomain)._element_constructor_(images, check=check)


class Subquotient(FinitelyPresentedModule, kind="subquotient", fields="_ambient _generators _boundaries"):
    """A kernel, image or cokernel of a morphism, with its map to or from the module that it came from."""

    def __init__(self, ambient: FinitelyPresentedModule, cycles: SparseMatrix | None, boundaries: SparseMatrix) -> None:
        self._ambient, self._boundaries = ambient, boundaries
        self._generators, relations = presentation.present(ambient.backend, cycles, boundaries)
        super().__init__(ambient.backend, relations)

    def ambient_module(self) -> FinitelyPresentedModule:
        """Return the module of which this is a submodule or a quotient."""
        return self._ambient

    def inclusion(self) -> ModuleMorphism:
        """Return the map of a kernel or an image into its ambient module."""
        if self.backend.outside(self._ambient.relation_matrix, self._boundaries):
            raise ValueError("this module is a proper quotient of its ambient module, not a submodule")
        return morphism_of(self, self._ambient, self._generators)

    def projection(self) -> ModuleMorphism:
        """Return the map from the ambient module onto a cokernel."""
        everything = self.backend.arithmetic.identity(self._ambient.ngens())
        return morphism_of(self._ambient, self, self.backend.divide(self._generators, everything, self._boundaries))


register("module element", element_of)
