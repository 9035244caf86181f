"""Timing one side of a comparison, in a process of its own. Memory is read from Linux's /proc."""

import ctypes
import gc
import multiprocessing
import pickle
import re
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from bench.families import Case
from bench.peers import Side

RUNS = 7
ENOUGH_SECONDS = 6.0


class Measured(NamedTuple):
    """The best times, the peak memory of building and running once, and the answer."""

    build: float
    run: float
    megabytes: float
    answer: Any


def measure(side: Side, case: Case) -> Measured:
    """Run up to seven times, each from a new graph object, after a run on a tiny graph."""
    import cloudpickle

    # A forked process would reuse this one's free memory, and so seem to need none.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure, cloudpickle.dumps(side), case).result()


def _measure(pickled: bytes, case: Case) -> Measured:
    warnings.simplefilter("ignore", FutureWarning)
    side: Side = pickle.loads(pickled)
    tiny = [(0, 1), (1, 2)]
    side.run(side.build(Case(3, [], tiny) if case.undirected else Case(3, tiny)))
    gc.collect()
    gc.freeze()  # neither side pays for scanning the benchmark's own objects
    ctypes.CDLL(None).malloc_trim(0)
    Path("/proc/self/clear_refs").write_text("5")
    baseline, started = _megabytes("VmRSS"), time.perf_counter()
    builds: list[float] = []
    runs: list[float] = []
    while len(runs) < RUNS and (not runs or time.perf_counter() < started + ENOUGH_SECONDS):
        built = result = None
        gc.collect()
        start = time.perf_counter()
        built = side.build(case)
        middle = time.perf_counter()
        result = side.run(built)
        runs.append(time.perf_counter() - middle)
        builds.append(middle - start)
        if len(runs) == 1:
            peak = _megabytes("VmHWM") - baseline
    return Measured(min(builds), min(runs), peak, side.read(result))


def _megabytes(field: str) -> float:
    (kilobytes,) = re.findall(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())
    return int(kilobytes) / 1024
