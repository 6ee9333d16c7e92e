"""
Names for the Sage objects that pass through the package, for use in annotations.

Sage ships no type information, so mypy does not check these; readers and editors follow them.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from sage.categories.map import Map
from sage.rings.ideal import Ideal_generic
from sage.rings.integer import Integer as SageInteger
from sage.structure import element
from sage.structure.parent import Parent

Ring: TypeAlias = Parent  # Not all of Sage's rings derive from its class of rings.
RingElement: TypeAlias = element.RingElement
RingMap: TypeAlias = Map
Polynomial: TypeAlias = element.RingElement
Ideal: TypeAlias = Ideal_generic
Integer: TypeAlias = SageInteger
Matrix: TypeAlias = element.Matrix
Vector: TypeAlias = element.Vector
Scheme: TypeAlias = Parent

# What users may write.
TwistLike: TypeAlias = "int | Sequence[int] | element.Element"  # Also a vector or a toric divisor.
MatrixLike: TypeAlias = "Matrix | Sequence[Sequence[RingElement]] | dict[tuple[int, int], RingElement]"
Point: TypeAlias = "Sequence[RingElement] | dict[RingElement | str, RingElement] | RingElement"
