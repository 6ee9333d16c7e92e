"""
One measurement: ``python measure.py FILE WORKLOAD [THREADS]`` prints its seconds.

Each file has a dict ``WORKLOADS`` of functions that compute and check an answer. A function may time the
part that counts by itself, and then returns its seconds.
"""

import sys
from importlib import import_module
from time import perf_counter

from sage_cech import options

if __name__ == "__main__":
    options.threads = int(sys.argv[3]) if len(sys.argv) > 3 else 2
    workload = import_module(sys.argv[1]).WORKLOADS[sys.argv[2]]
    start = perf_counter()
    seconds = workload()
    print(perf_counter() - start if seconds is None else seconds)
