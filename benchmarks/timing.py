"""Timing and reporting that the benchmarks share."""

import statistics
import time
from collections.abc import Callable
from itertools import count


def median_seconds(*works: Callable[[int], object], rounds: int = 15, calls: int = 1) -> list[float]:
    """Each work's median time. They take turns of so many calls, so that a busy moment slows them all.

    Each call gets a number that no other call has had, to vary its input by.
    """
    numbers = count(1)
    times: list[list[float]] = [[] for _ in works]
    for round_number in range(rounds + 1):
        for work, own in zip(works, times, strict=True):
            for _ in range(calls):
                start = time.perf_counter()
                work(next(numbers))
                if round_number:  # the first round warms up
                    own.append(time.perf_counter() - start)
    return [statistics.median(own) for own in times]


def report(work: str, ours: float, peer: str, theirs: float, goal: float) -> None:
    verdict = "reached" if theirs / ours >= goal else "SHORT"
    times = f"{ours * 1000:.3g} ms; {peer} {theirs * 1000:.3g} ms"
    print(f"{work}: {times}; ratio {theirs / ours:.3g} (goal {goal:.2g}, {verdict})", flush=True)


def report_limit(work: str, seconds: float, limit: float) -> None:
    verdict = "reached" if seconds <= limit else "SHORT"
    print(f"{work}: {seconds * 1000:.0f} ms (goal: under {limit * 1000:.0f}, {verdict})", flush=True)
