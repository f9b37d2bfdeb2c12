"""A pushover beside OpenSeesPy, and the whole fragility study: python benchmarks/tower.py"""

import os
import tempfile
from pathlib import Path

from measure import run_gridlife, timed
from threadpoolctl import threadpool_limits
from towers import case_of, opensees_peak

if __name__ == "__main__":
    seconds, memory_gb = run_gridlife("tower")
    print(f"The whole study: {seconds:.0f} s, {memory_gb:.2f} GB")
    os.environ["OMP_NUM_THREADS"] = "1"
    for elements in (2, 8):
        case = case_of(elements=elements)
        case.push()
        with tempfile.TemporaryDirectory() as folder, threadpool_limits(1):
            ours, pushover = timed(case.push)
            theirs, peak = timed(lambda: opensees_peak(case, Path(folder)))  # noqa: B023
        print(
            f"{elements} elements: {pushover.capacity:.4f} in {ours:.2f} s, against {peak:.4f} in "
            f"{theirs:.1f} s: {theirs / ours:.0f} times faster"
        )
