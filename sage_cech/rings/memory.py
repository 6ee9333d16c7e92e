"""One clear error for running out of memory, whichever library it happens in."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from cysignals.signals import SignalError

# FLINT and GMP abort when an allocation fails, and PARI's stack overflows. Sage reports each in its own way.
SYMPTOMS = ("aborted", "flint", "unable to allocate", "stack overflow", "not enough memory", "bad_alloc")


@contextmanager
def memory_guard(step: str, nrows: int, ncols: int) -> Iterator[None]:
    """Raise a ``MemoryError`` that names a step and the size of its matrix, if that step runs out of memory."""
    try:
        yield
    except (MemoryError, RuntimeError, SignalError) as error:
        if not isinstance(error, MemoryError) and not any(symptom in str(error).lower() for symptom in SYMPTOMS):
            raise
        raise MemoryError(f"out of memory in {step}, on a {nrows} x {ncols} matrix") from error
