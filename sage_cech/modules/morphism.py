"""Morphisms of finitely presented modules."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from sage.all import Hom, Sets, latex
from sage.categories.homset import Homset
from sage.categories.morphism import Morphism
from sage.structure.richcmp import op_EQ, op_NE

from sage_cech.arguments import counted, is_sequence
from sage_cech.kernel.core import SparseMatrix
from sage_cech.rings.scalars import multiples
from sage_cech.saving import register, saved_form

if TYPE_CHECKING:
    from sage_cech.modules.module import FinitelyPresentedElement, FinitelyPresentedModule


class ModuleMorphism(Morphism):
    r"""
    A morphism of finitely presented modules. Its matrix acts on columns of coefficients.

    EXAMPLES:

    For two linear forms on the line, `d_2` is multiplication by their determinant, up to sign::

        sage: from sage_cech import *
        sage: R.<t> = QQ[]
        sage: S.<x,y> = CoxRing(R, [1])
        sage: d = koszul_complex(S, [x + y, x + t*y]).spectral_sequence().page(2).map(-2, 1)
        sage: d.matrix()[0, 0] in (t - 1, 1 - t)
        True
        sage: d.is_injective(), d.cokernel().invariants()
        (True, (t - 1,))
        sage: TestSuite(d).run()
    """

    def __init__(self, parent: ModuleHomset, matrix: SparseMatrix) -> None:
        Morphism.__init__(self, parent)
        self._matrix = matrix

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_form("module morphism", self.domain(), self.codomain(), self._matrix)

    def __copy__(self) -> ModuleMorphism:
        return self

    def _like(self, matrix: SparseMatrix) -> Any:
        return self.parent().element_class(self.parent(), matrix)

    def _repr_type(self) -> str:
        return "Module"

    def _repr_defn(self) -> str:
        rows, columns = self._matrix.nrows, self._matrix.ncols
        if rows and columns and max(rows, columns) <= 10 and len(self._matrix) <= 100:
            return str(self.matrix())
        return f"{rows} x {columns} matrix"

    def _latex_(self) -> str:
        return rf"{latex(self.domain())} \xrightarrow{{{latex(self.matrix())}}} {latex(self.codomain())}"

    def _call_(self, element: Any) -> Any:
        return element_of(self.codomain(), self._matrix * element.column)

    def _composition(self, right: Any) -> Any:
        if isinstance(right, ModuleMorphism):
            return morphism_of(right.domain(), self.codomain(), self._matrix * right._matrix)
        return Morphism._composition(self, right)

    def _add_(self, other: ModuleMorphism) -> Any:
        return self._like(self._matrix + other._matrix)

    def _sub_(self, other: ModuleMorphism) -> Any:
        return self._like(self._matrix - other._matrix)

    def __neg__(self) -> Any:
        return self._like(-self._matrix)

    def _acted_upon_(self, scalar: Any, on_left: bool) -> Any:
        backend = self.domain().backend
        if scalar not in backend.ring:
            return None
        return self._like(self._matrix * multiples(backend.column([scalar]), self._matrix.ncols))

    def __rmul__(self, scalar: Any) -> Any:
        product = self._acted_upon_(scalar, False)
        return NotImplemented if product is None else product

    def _richcmp_(self, other: ModuleMorphism, operation: int) -> Any:
        if operation not in (op_EQ, op_NE):
            return NotImplemented
        return self._sub_(other).is_zero() == (operation == op_EQ)

    def __hash__(self) -> int:
        return hash((self._matrix.nrows, self._matrix.ncols))

    def __bool__(self) -> bool:
        return not self.is_zero()

    def matrix(self) -> Any:
        """Return the matrix whose columns are the images of the generators."""
        return self.domain().backend.to_sage(self._matrix)

    def is_zero(self) -> bool:
        """Return whether every element goes to zero."""
        return not self.domain().backend.outside(self.codomain().relation_matrix, self._matrix)

    def kernel(self) -> Any:
        """Return the kernel; its ``inclusion()`` maps it to the domain."""
        domain = self.domain()
        return domain._subquotient(
            domain.backend.kernel(self._matrix, self.codomain().relation_matrix), domain.relation_matrix
        )

    def image(self) -> Any:
        """Return the image; its ``inclusion()`` maps it to the codomain."""
        return self.codomain()._subquotient(self._matrix, self.codomain().relation_matrix)

    def cokernel(self) -> Any:
        """Return the cokernel; its ``projection()`` maps the codomain onto it."""
        return self.codomain()._subquotient(None, self._matrix.beside(self.codomain().relation_matrix))

    def is_injective(self) -> bool:
        """Return whether the kernel is zero."""
        return bool(self.kernel().is_zero())

    def is_surjective(self) -> bool:
        """Return whether the cokernel is zero."""
        return bool(self.cokernel().is_zero())


class ModuleHomset(Homset):
    """The morphisms between two finitely presented modules."""

    Element = ModuleMorphism

    def __init__(self, domain: Any, codomain: Any, category: Any = None) -> None:
        Homset.__init__(
            self, domain, codomain, category=category or domain.category(), base=domain.base_ring(), check=False
        )

    def __eq__(self, other: object) -> bool:
        # Sage would compare the categories too, and these differ over equal quotient rings.
        return isinstance(other, ModuleHomset) and self._modules() == other._modules()

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return hash(self._modules())

    def _modules(self) -> tuple[Any, Any]:
        return self.domain(), self.codomain()

    def _element_constructor_(self, images: Any, check: bool = True) -> Any:
        domain, codomain = self._modules()
        backend, shape = domain.backend, (codomain.ngens(), domain.ngens())
        if isinstance(images, ModuleMorphism):
            if (images.domain(), images.codomain()) != (domain, codomain):
                raise TypeError("the morphism has another domain or codomain")
            matrix, check = images._matrix, False
        elif is_sequence(images):
            columns = [(codomain(image).column, 0, j) for j, image in enumerate(images)]
            if len(columns) != shape[1]:
                raise ValueError(f"a morphism needs {counted(shape[1], 'image')}, not {len(columns)}")
            matrix = backend.arithmetic.assemble(*shape, columns)
        elif not hasattr(images, "nrows") and images == 0:
            return self.zero()
        else:
            matrix = backend.read(images, *shape, "the matrix of the morphism")
        if check and (broken := backend.outside(codomain.relation_matrix, matrix * domain.relation_matrix)):
            raise ValueError(f"relation {broken[0]} of the domain does not go to zero")
        return self.element_class(self, matrix)

    def _generic_coerce_map(self, equal: Any) -> Any:
        return self._generic_convert_map(equal, category=Sets())

    def _an_element_(self) -> Any:
        return self.zero()

    def zero(self) -> Any:
        """Return the zero morphism."""
        arithmetic = self.domain().backend.arithmetic
        return self.element_class(self, arithmetic.zero(self.codomain().ngens(), self.domain().ngens()))

    def identity(self) -> Any:
        """Return the identity morphism."""
        if self.domain() != self.codomain():
            raise TypeError("the domain and the codomain differ")
        return self.element_class(self, self.domain().backend.arithmetic.identity(self.domain().ngens()))


def element_of(module: FinitelyPresentedModule, column: SparseMatrix) -> FinitelyPresentedElement:
    """Return the element with the given coefficients of the generators."""
    element: FinitelyPresentedElement = module.element_class(module, column)
    return element


def morphism_of(
    domain: FinitelyPresentedModule, codomain: FinitelyPresentedModule, matrix: SparseMatrix
) -> ModuleMorphism:
    """Wrap a matrix that is known to respect the relations."""
    alike = domain.base_ring() is codomain.base_ring() and domain.category() is codomain.category()
    homset = Hom(domain, codomain) if alike else domain._Hom_(codomain)
    morphism: ModuleMorphism = homset.element_class(homset, matrix)
    return morphism


register("module morphism", morphism_of)
