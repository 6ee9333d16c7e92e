"""
One measurement: ``python measure.py FILE WORKLOAD [THREADS]`` prints its seconds and its megabytes.

Each file has a dict ``WORKLOADS`` of functions that compute and check an answer. A function may time the
part that counts by itself, and then returns its seconds.
"""

import gc
import re
import sys
from importlib import import_module
from pathlib import Path
from time import perf_counter

from sage_cech import options


def peak_megabytes() -> int:
    """Linux's own record starts anew with the program, while that of ``getrusage`` is inherited. 0 if there is none."""
    status = Path("/proc/self/status")
    return int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0]) // 1024 if status.exists() else 0


if __name__ == "__main__":
    options.threads = int(sys.argv[3]) if len(sys.argv) > 3 else 2
    workload = import_module(sys.argv[1]).WORKLOADS[sys.argv[2]]
    gc.collect()  # The imports leave a full collection pending, which takes a tenth of a second.
    start = perf_counter()
    seconds = workload()
    print(perf_counter() - start if seconds is None else seconds, peak_megabytes())
