"""Timing and memory of a command or a call."""

import contextlib
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

DATA = Path(os.environ.get("GRIDLIFE_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))


# Nothing is timed from the cache of an earlier run. Compiled kernels are kept.
os.environ["GRIDLIFE_CACHE"] = "off"
sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))


def timed(call):
    """The seconds that a call takes, and its result."""
    start = time.perf_counter()
    result = call()
    return time.perf_counter() - start, result


def run_gridlife(*arguments, cache=None):
    """The seconds and peak memory in GB of a whole command, with its imports and its workers.

    Its cache is a new one, unless a folder is given.
    """
    with tempfile.TemporaryDirectory() as out:
        environment = os.environ | {"GRIDLIFE_CACHE": str(cache or Path(out, "cache"))}
        command = [sys.executable, "-m", "gridlife", *map(str, arguments), "--out", out]
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, env=environment
        )
        while process.poll() is None:
            with contextlib.suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
            time.sleep(0.1)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        return time.perf_counter() - start, peak / 1e9
