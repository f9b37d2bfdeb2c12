"""REAK beside AK-MCS, and its own cost: python benchmarks/uq.py [CASE ...]"""

import sys
import tracemalloc

import numpy as np
from measure import timed
from reliability_problems import PROBLEMS

from gridlife import uq

SEEDS = range(20)


def calls():
    """Errors are against running the model on the same candidates."""
    print("| Problem | Method | Median calls | Median error, % | Worst, % | Within 5 % |")
    for name, (g, variables, _) in PROBLEMS.items():
        for method in (uq.reak, uq.ak_mcs):
            counts, errors = [], []
            for seed in SEEDS:
                found = method(g, variables, seed)
                counts.append(found.calls)
                errors.append(100 * abs(found.probability / np.mean(g(found.candidates) <= 0) - 1))
            print(
                f"| {name} | {method.__name__} | {np.median(counts):.0f} | {np.median(errors):.1f} "
                f"| {max(errors):.1f} | {sum(error <= 5 for error in errors)} of {len(SEEDS)} |"
            )


def cost():
    g, variables, _ = PROBLEMS["four_branch"]
    uq.reak(g, variables, 0)  # imports
    ours, peer = (timed(lambda m=m: m(g, variables, 1))[0] for m in (uq.reak, uq.ak_mcs))
    print(f"Four-branch: REAK takes {ours:.1f} s, which is {ours / peer:.2f} of AK-MCS")
    g, variables, _ = PROBLEMS["nine_lognormals"]
    tracemalloc.start()
    uq.reak(g, variables, 1, candidates=1_000_000)
    peak_gb = tracemalloc.get_traced_memory()[1] / 1e9
    print(f"A million candidates of nine variables: {peak_gb:.2f} GB of arrays at the peak")


if __name__ == "__main__":
    cases = {case.__name__: case for case in (cost, calls)}
    for case in sys.argv[1:] or cases:
        cases[case]()
