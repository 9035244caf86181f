"""Time whole `meek` processes on the public networks in MEEK_DATA."""

import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path


def seconds(*commands: list[str]) -> float:
    """The best of three runs of a pipeline."""
    times = []
    for _ in range(3):
        start, piped = time.perf_counter(), b""
        for command in commands:
            line = [sys.executable, "-m", "meek", *command]
            piped = subprocess.run(line, input=piped, capture_output=True, check=True).stdout
        times.append(time.perf_counter() - start)
    return min(times)


def table() -> Iterator[str]:
    """The times, as Markdown."""
    if not os.environ.get("MEEK_DATA"):
        yield "Skipped: MEEK_DATA does not name the folder of public data."
        return
    networks = {p.stem: str(p) for p in Path(os.environ["MEEK_DATA"], "networks").glob("*.txt")}
    yield "| command | network | seconds |\n|---|---|---|"
    for engine in ("sat", "asp"):
        times = {
            name: seconds(["certify", "--cpdag", "--engine", engine, path])
            for name, path in networks.items()
        }
        worst = max(times, key=times.__getitem__)
        command = f"`certify --cpdag --engine {engine}`"
        yield f"| {command} | {worst}, the slowest of {len(times)} | {times[worst]:.2f} |"
    for name in ("asia", "sachs", "child", "insurance", "alarm"):
        taken = seconds(["explain", "--oracle", networks[name]])
        yield f"| `explain --oracle` | {name} | {taken:.2f} |"
    for name in ("asia", "sachs"):
        taken = seconds(["independences", networks[name]], ["explain", "-"])
        yield f"| `independences`, then `explain -` | {name} | {taken:.2f} |"
