"""Varieties, which keep what has been proved and computed about them."""

from __future__ import annotations

from collections.abc import Callable

from sage.all import GF, ZZ, latex

from sage_cech.arguments import counted, integer
from sage_cech.geometry.presentations import DifferentialForms, NormalSheaf, TangentSheaf
from sage_cech.graded.configurations import forces_zeros, random_equations, read_configuration
from sage_cech.graded.cox_ring import CoxRing
from sage_cech.graded.equations import listed_forms
from sage_cech.graded.module_complex import GivenComplex, ModuleComplex
from sage_cech.graded.structure_sheaf import IdealSheaf, StructureSheaf
from sage_cech.graded.subscheme import Subscheme
from sage_cech.rings.fields import primes
from sage_cech.rings.scalars import is_field
from sage_cech.sage_types import Integer, Polynomial, Ring
from sage_cech.saving import Saved
from sage_cech.sheaves.complex import wrapped
from sage_cech.sheaves.sheaf import Sheaf


class Variety(Saved, kind="variety", fields="scheme"):
    r"""
    A closed subscheme of a product of projective spaces or a toric variety, or a family of them.

    It need not be reduced or irreducible. It keeps its proofs, its sheaves and their resolutions.

    INPUT:

    - ``X`` -- a :class:`CoxRing`; a Sage projective space, product of them or toric variety, or a
      subscheme of one; a :class:`Variety`; or a homogeneous ideal or a form, in the projective space
      of its polynomial ring
    - ``equations`` -- (optional) forms that cut ``X`` further
    - ``dimension`` -- (optional) your word for the dimension of the generic fibre; -1 if it is empty
    - ``smooth`` -- (default: ``False``) your word that it is smooth over the base; on an orbifold, quasi-smooth

    Your word is not proved, and answers may be wrong if it is. Without it, all that is used is proved.

    EXAMPLES:

    A quartic surface has 20 moduli, and its hyperplane sections have genus 3::

        sage: from sage_cech import *
        sage: R.<x,y,z,w> = QQ[]
        sage: X = Variety(x^4 + y^4 + z^4 + w^4); X
        Variety in P^3 over Rational Field defined by 1 equation
        sage: X.tangent_sheaf().direct_image().ranks()
        {1: 20}
        sage: C = Variety(X, [w], dimension=1, smooth=True); C
        Variety in P^3 over Rational Field defined by 2 equations, assumed smooth of dimension 1
        sage: C.differentials().direct_image().ranks()
        {0: 3, 1: 1}

    Varieties are equal if they are the same subscheme::

        sage: C == Variety(R.ideal(w, x^4 + y^4 + z^4))
        True
        sage: Variety(x) == Variety(x * R.ideal(x, y, z, w)), Variety(x) == Variety(x^2)
        (True, False)
    """

    def __init__(self, X: object, equations: object = (), dimension: int | None = None, smooth: bool = False) -> None:
        if smooth not in (True, False):
            raise TypeError(f"smooth must be True or False, not {smooth!r}")
        if dimension is not None:
            dimension = integer(dimension, "the dimension", least=-1)
        if isinstance(X, Variety):
            scheme = Subscheme(X.graded_ring(), [*X.equations(), *listed_forms(equations)])
            if scheme.count == X.scheme.count:
                scheme.assume(X.scheme.assumed_dimension, X.scheme.assumed_smooth)
        else:
            scheme = Subscheme(X, equations)
        scheme.assume(dimension, bool(smooth))
        self.scheme: Subscheme = scheme
        scheme.variety = self

    @staticmethod
    def from_configuration(rows: object, field: Ring | None = None, seed: int = 0) -> Variety:
        r"""
        Return a complete intersection with random equations in a product of projective spaces.

        It is assumed smooth and of the expected dimension. Over a field with `q` elements that fails
        for about one seed in `q`; :meth:`is_smooth` tells.

        INPUT:

        - ``rows`` -- a row for each factor: its dimension, then the degree of each equation in it
        - ``field`` -- (default: a prime field with about eight million elements) the base field
        - ``seed`` -- (default: 0) an integer that determines the equations

        EXAMPLES:

        The Calabi-Yau threefold of Tian and Yau::

            sage: from sage_cech import *
            sage: X = Variety.from_configuration([[3, 3, 0, 1], [3, 0, 3, 1]]); X
            Variety in P^3 x P^3 over Finite Field of size 8388593 defined by 3 equations, assumed smooth of dimension 3
            sage: X.differentials().direct_image().ranks()
            {1: 14, 2: 23}
        """
        dimensions, degrees = read_configuration(rows)
        ring = CoxRing(GF(next(primes())) if field is None else field, dimensions)
        if not is_field(ring.base_ring()):
            raise ValueError(f"random equations need a field, not {field}")
        scheme = Subscheme.from_koszul(random_equations(ring, degrees, integer(seed, "the seed")))
        scheme.assume(scheme.expected_dimension if forces_zeros(dimensions, degrees) else -1, smooth=True)
        return variety_of(scheme)

    def _assumptions(self) -> str:
        dimension = self.scheme.assumed_dimension
        if dimension == -1:
            return ", assumed empty"
        smooth = ""
        if self.scheme.assumed_smooth:
            smooth = " smooth" if self.graded_ring().space.is_smooth() else " quasi-smooth"
        of_dimension = "" if dimension is None else f" of dimension {dimension}"
        return f", assumed{smooth}{of_dimension}" if smooth or of_dimension else ""

    def _repr_(self) -> str:
        ambient = f"{self.graded_ring().space} over {self.base_ring()}"
        if not self.scheme.count:
            return ambient[0].upper() + ambient[1:]
        return f"Variety in {ambient} defined by {counted(self.scheme.count, 'equation')}{self._assumptions()}"

    def _latex_(self) -> str:
        space = self.graded_ring().space
        if not self.scheme.count:
            return space.latex()
        degrees = ", ".join(str(latex(space.write(d) if len(space.write(d)) > 1 else d[0])) for d in self.scheme.degrees())
        assumptions = rf"\text{{{self._assumptions()}}}" if self._assumptions() else ""
        return rf"X_{{{degrees}}} \subset {space.latex()}{assumptions}"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Variety) and self.scheme.is_same(other.scheme)

    def __hash__(self) -> int:
        return hash(self.graded_ring())

    def _sheaf(self, name: str, make: Callable[[], ModuleComplex]) -> Sheaf:
        return self.scheme.kept(("sheaf", name), lambda: wrapped(Sheaf, make(), self.scheme))

    def graded_ring(self) -> CoxRing:
        r"""
        Return the Cox ring of the ambient space.

        EXAMPLES::

            sage: from sage_cech import *
            sage: Variety.from_configuration([[2, 3], [2, 3]], QQ).graded_ring()
            Cox ring of P^2 x P^2 over Rational Field
        """
        return self.scheme.ring

    def base_ring(self) -> Ring:
        r"""
        Return the ring over which the variety is a family.

        EXAMPLES::

            sage: from sage_cech import *
            sage: R.<t> = QQ[]
            sage: S.<x,y,z> = R[]
            sage: Variety(x^3 + y^3 + z^3 + t*x*y*z).base_ring()
            Univariate Polynomial Ring in t over Rational Field
        """
        return self.scheme.ring.base_ring()

    def equations(self) -> list[Polynomial]:
        r"""
        Return the nonzero equations.

        EXAMPLES::

            sage: from sage_cech import *
            sage: P.<x,y,z,w> = ProjectiveSpace(QQ, 3)
            sage: Variety(P.subscheme(x*w - y*z), [0, x - w]).equations()
            [-y*z + x*w, x - w]
        """
        return list(self.scheme.equations)

    def dimension(self) -> Integer:
        r"""
        Return the dimension; for a family, that of the generic fibre. The empty scheme has dimension -1.

        EXAMPLES::

            sage: from sage_cech import *
            sage: S.<x,y,z,w> = CoxRing(QQ, [3])
            sage: Variety(S, [x*z - y^2, y*w - z^2, x*w - y*z]).dimension()
            1
            sage: Variety(S, [x, y, z, w]).dimension()
            -1
        """
        return ZZ(self.scheme.dimension())

    def structure_sheaf(self) -> Sheaf:
        r"""
        Return the structure sheaf.

        EXAMPLES:

        Two quadrics meet in a curve of genus 1::

            sage: from sage_cech import *
            sage: Variety.from_configuration([[3, 2, 2]]).structure_sheaf().direct_image().ranks()
            {0: 1, 1: 1}
        """
        if self.scheme.count:
            return self._sheaf("functions", lambda: StructureSheaf(self.scheme))
        ring = self.graded_ring()
        free = [ring.space.zero()], ring.backend.arithmetic.zero(1, 0)
        return self._sheaf("functions", lambda: GivenComplex(ring, {0: free}, {}))

    def line_bundle(self, d: object) -> Sheaf:
        r"""
        Return `O_X(d)`. On a singular toric variety this is the reflexive sheaf of a Weil divisor.

        EXAMPLES::

            sage: from sage_cech import *
            sage: Variety.from_configuration([[4, 5]]).line_bundle(5).direct_image().ranks()
            {0: 125}
        """
        sheaf: Sheaf = self.structure_sheaf().twist(d)
        return sheaf

    def differentials(self, p: int = 1) -> Sheaf:
        r"""
        Return `\Omega^p`, the `p`-th exterior power of the Kähler differentials relative to the base.

        On a singular toric variety these are the Zariski differentials, the forms of the orbifold.

        EXAMPLES:

        A quintic surface has geometric genus 4::

            sage: from sage_cech import *
            sage: Variety.from_configuration([[3, 5]]).differentials(2).direct_image().ranks()
            {0: 4, 2: 1}
        """
        p = integer(p, "the degree p of the forms", least=0)
        if p > self.graded_ring().space.dimension:
            return self._sheaf("zero", lambda: GivenComplex(self.graded_ring(), {}, {}))
        return self._sheaf(f"{p}-forms", lambda: DifferentialForms(self.scheme, p)) if p else self.structure_sheaf()

    def ideal_sheaf(self) -> Sheaf:
        r"""
        Return the ideal, a sheaf on the ambient space.

        EXAMPLES:

        A canonical curve of genus 4 lies on one quadric and five cubics::

            sage: from sage_cech import *
            sage: I = Variety.from_configuration([[3, 2, 3]]).ideal_sheaf()
            sage: [I.twist(d).sheaf_cohomology(0).rank() for d in (2, 3)]
            [1, 5]
        """
        return self.scheme.kept(("sheaf", "ideal"), lambda: wrapped(Sheaf, IdealSheaf(self.scheme)))

    def tangent_sheaf(self) -> Sheaf:
        r"""
        Return the dual of `\Omega^1`.

        EXAMPLES:

        Cubic surfaces have 4 moduli::

            sage: from sage_cech import *
            sage: Variety.from_configuration([[3, 3]]).tangent_sheaf().direct_image().ranks()
            {1: 4}
        """
        return self._sheaf("tangents", lambda: TangentSheaf(self.scheme))

    def normal_sheaf(self) -> Sheaf:
        r"""
        Return `\mathrm{Hom}(I/I^2, O_X)`, the normal sheaf in the ambient space.

        EXAMPLES:

        Conics in space form a family of dimension 8::

            sage: from sage_cech import *
            sage: Variety.from_configuration([[3, 1, 2]]).normal_sheaf().direct_image().ranks()
            {0: 8}
        """
        return self._sheaf("normals", lambda: NormalSheaf(self.scheme))


def variety_of(scheme: Subscheme) -> Variety:
    """Return the one variety that stands for a subscheme."""
    if isinstance(scheme.variety, Variety):
        return scheme.variety
    variety = Variety.__new__(Variety)
    variety.scheme, scheme.variety = scheme, variety
    return variety


def as_variety(X: object, equations: object = ()) -> Variety:
    """Read the first arguments of a sheaf function. A variety that is not cut further stays itself."""
    forms = listed_forms(equations)
    return X if isinstance(X, Variety) and not forms else Variety(X, forms)
