"""Independent tasks on any ``concurrent.futures`` executor."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Sequence
from functools import lru_cache
from threading import RLock
from typing import Any

from sage_cech.settings import options, stage

# Sage's polynomials rest on libsingular, which is not thread-safe.
lock = RLock()


def run_tasks(
    name: str, task: Callable[[Any, Any], Any], shared: Any, items: Sequence[Any], executor: Any
) -> list[Any]:
    """
    Return ``task(shared, item)`` for each item. With an executor, ``task`` must be importable.

    Sage objects travel as bytes, and are touched only under a lock, because executors
    pickle and run tasks in threads of their own.
    """
    results = []
    with stage(name, len(items)) as report:
        if executor is None:
            for item in items:
                report(str(item))
                results.append(task(shared, item))
            return results
        if not hasattr(executor, "submit"):
            raise TypeError(f"the executor must be a concurrent.futures executor or a Dask client, not {executor!r}")
        with lock:
            payload, jobs = pickle.dumps(shared), [pickle.dumps(item) for item in items]
        futures = [executor.submit(_work, task, payload, job, options.rank_limit, options.proof) for job in jobs]
        try:
            for future in futures:
                report("waiting for workers")
                results.append(future.result())
        finally:
            for future in futures[len(results) :]:
                future.cancel()
    with lock:
        return [pickle.loads(result) for result in results]


# A worker keeps the latest input, and with it what earlier tasks have computed.
_load = lru_cache(maxsize=1)(pickle.loads)


def _work(task: Callable[[Any, Any], Any], payload: bytes, job: bytes, rank_limit: int, proof: bool) -> bytes:
    with lock, options(rank_limit=rank_limit, proof=proof):
        return pickle.dumps(task(_load(payload), pickle.loads(job)))
