"""
How graded objects reach the layers above them.

``M.direct_image()`` is a method of a graded complex, but its work belongs to a higher layer. That
layer registers it here, so that imports still point down.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

Function = TypeVar("Function", bound=Callable[..., Any])

operations: dict[str, Callable[..., Any]] = {}


def provides(name: str) -> Callable[[Function], Function]:
    def register(function: Function) -> Function:
        operations[name] = function
        return function

    return register
