"""Timing shared by the benchmarks."""

import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import pandas as pd

Answer = TypeVar("Answer")

PEER_DATA = Path(__file__).resolve().parents[2] / "shared" / "peers" / "data"


def timed(job: Callable[[], Answer], repeats: int = 5) -> tuple[float, Answer]:
    """The median seconds that a job takes, and its answer."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        answer = job()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), answer


def peer_data(name: str, simulate: Callable[[], pd.DataFrame]) -> pd.DataFrame:
    """A public data set if it lies beside the project, or else a simulated one of its size."""
    if (PEER_DATA / name).exists():
        return pd.read_csv(PEER_DATA / name, encoding="utf-8")
    print(f"{name} is absent: using simulated data of the same size")
    return simulate()


def report(job: str, seconds: float, loop_seconds: float) -> None:
    ratio = loop_seconds / seconds
    print(f"{job}: {seconds:.3f} s; plain loop {loop_seconds:.2f} s; {ratio:.0f} times faster")
