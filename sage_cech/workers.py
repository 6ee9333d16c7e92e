"""Independent tasks on any ``concurrent.futures`` executor."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import lru_cache
from threading import RLock
from typing import TypeVar

from sage_cech.settings import options, stage

Shared = TypeVar("Shared")
Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_BATCHES = 400  # Each batch carries the shared input, and costs a scheduler about a millisecond.

# Sage's polynomials rest on libsingular, which is not thread-safe.
lock = RLock()


def run_tasks(
    name: str, task: Callable[[Shared, Item], Result], shared: Shared, items: Sequence[Item], executor: Executor | None
) -> list[Result]:
    """
    Return ``task(shared, item)`` for each item. With an executor, ``task`` must be importable.

    Sage objects travel as bytes, and are touched only under a lock, because executors
    pickle and run tasks in threads of their own.
    """
    if executor is not None:
        return _run_on(executor, name, task, shared, items)
    results = []
    with stage(name, len(items)) as report:
        for number, item in enumerate(items):
            report(f"number {number + 1}")
            results.append(task(shared, item))
    return results


def _run_on(
    executor: Executor, name: str, task: Callable[[Shared, Item], Result], shared: Shared, items: Sequence[Item]
) -> list[Result]:
    if not hasattr(executor, "submit"):
        raise TypeError(f"the executor must be a concurrent.futures executor or a Dask client, not {executor!r}")
    size = 1 + len(items) // MOST_BATCHES
    with lock:
        payload = pickle.dumps(shared)
        batches = [pickle.dumps(list(items[start : start + size])) for start in range(0, len(items), size)]
    futures = [executor.submit(_work, task, payload, batch, options.rank_limit, options.proof) for batch in batches]
    answers: list[bytes] = []
    try:
        with stage(name, len(futures)) as report:
            for future in futures:
                report(f"{len(answers) * size} of {len(items)} done")
                answers.append(future.result())
    finally:
        for future in futures[len(answers) :]:
            future.cancel()
    with lock:
        return [result for answer in answers for result in pickle.loads(answer)]


# A worker keeps the latest input, and with it what earlier tasks have computed.
_load = lru_cache(maxsize=1)(pickle.loads)


def _work(task: Callable[[Shared, Item], Result], payload: bytes, batch: bytes, rank_limit: int, proof: bool) -> bytes:
    with lock, options(rank_limit=rank_limit, proof=proof):
        return pickle.dumps([task(_load(payload), item) for item in pickle.loads(batch)])
