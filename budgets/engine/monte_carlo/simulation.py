"""Runs the trials, and says what they show."""

import math
import os
import secrets
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ..errors import DOCUMENT, BudgetError, InputError
from ..evaluation import evaluate
from ..result import Result
from ..rounding import round_significant
from .trials import Trials

MIN_TRIALS, MAX_TRIALS = 100, 10_000_000
_BLOCK = 50_000  # its arrays stay near the processor, and threads seldom wait for one another
_BATCH = 10_000  # JCGM 101, 7.9.4
_FEWEST_BATCHES = 10  # from fewer, the standard errors are themselves too uncertain
_BINS = 80

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Simulation:
    """`mean` is in the budget's unit. The rest is in the uncertainty's, and the ends are offsets from the value."""

    trials: int
    seed: int
    probability: float
    mean: float
    mean_offset: float
    standard: float | None
    low: float
    high: float
    shortest_low: float
    shortest_high: float
    histogram: Mapping[str, Sequence[float]]
    tolerance: float
    validates: bool
    settled: bool | None  # None unless it was adaptive
    outside_domain: int
    notes: Sequence[str]

    def as_dict(self) -> dict[str, Any]:
        return asdict(self)


def simulate(
    document: object,
    trials: int | None = None,
    seed: int | None = None,
    *,
    at: Mapping[str, object] | None = None,
    threads: int | None = None,
) -> Simulation:
    """Adaptive without `trials`. The same seed gives the same answer on any number of threads."""
    return simulate_result(evaluate(document, at, sweep=False), trials, seed, threads)


def simulate_result(
    result: Result,
    trials: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
    progress: Progress = lambda _: None,
) -> Simulation:
    if trials is not None and not (isinstance(trials, int) and MIN_TRIALS <= trials <= MAX_TRIALS):
        raise BudgetError.at(
            DOCUMENT.field("trials"), f"Ask for {MIN_TRIALS} to {MAX_TRIALS:,} trials, or leave it to adapt."
        )
    if seed is not None and not (isinstance(seed, int) and seed >= 0):
        raise BudgetError.at(DOCUMENT.field("seed"), "Write a whole number that is not negative.")
    source = Trials(result, secrets.randbits(31) if seed is None else seed)
    try:
        with ThreadPoolExecutor(threads or min(os.cpu_count() or 1, 8)) as pool:
            offsets, settled = (
                (_fixed(source, trials, pool, progress), None) if trials else _adaptive(source, result, pool, progress)
            )
    except InputError as error:
        raise BudgetError.at(DOCUMENT.field("model"), str(error)) from None
    return _summary(result, source, offsets, settled)


def _fixed(source: Trials, trials: int, pool: ThreadPoolExecutor, progress: Progress) -> Any:
    offsets = np.empty(trials)

    def fill(start: int) -> int:
        part = offsets[start : start + _BLOCK]
        part[:] = source.block(start // _BLOCK, len(part))
        return start + len(part)

    for done in pool.map(fill, range(0, trials, _BLOCK)):
        progress(done / trials)
    return offsets


def _adaptive(source: Trials, result: Result, pool: ThreadPoolExecutor, progress: Progress) -> tuple[Any, bool]:
    """JCGM 101, 7.9: until twice the standard error of each figure is within δ.

    While chance could still turn the verdict, it goes on to δ/5, as clause 8.2 advises.
    """
    probability = result.budget.coverage.probability
    size = min(max(_BATCH, math.ceil(100 / (1 - probability))), MAX_TRIALS // _FEWEST_BATCHES)
    offsets = np.empty(MAX_TRIALS)  # memory is taken only as it is filled

    def batch(number: int) -> tuple[float, ...]:
        part = offsets[number * size : (number + 1) * size]
        part[:] = source.block(number, size)
        valid = _sorted_valid(part)
        return (*_symmetric(valid, probability), valid.mean(), valid.std(ddof=1))

    batches: list[tuple[float, ...]] = []
    while (len(batches) + _FEWEST_BATCHES) * size <= MAX_TRIALS:
        batches += pool.map(batch, range(len(batches), len(batches) + _FEWEST_BATCHES))
        figures = np.array(batches)
        tolerance = _tolerance(figures[:, 3].mean() if source.has_variance else result.combined or figures[:, 1].mean())
        worst = 2 * figures[:, : 4 if source.has_variance else 2].std(axis=0, ddof=1).max() / math.sqrt(len(batches))
        settled, gap = worst <= tolerance, _gap(result, *figures[:, :2].mean(axis=0))
        if settled and (worst <= tolerance / 5 or abs(gap - tolerance) > 1.5 * worst):
            return offsets[: len(batches) * size], True
        progress(max(min((tolerance / worst) ** 2, 0.9), len(batches) * size / MAX_TRIALS))
    return offsets[: len(batches) * size], bool(settled)


def _gap(result: Result, low: float, high: float) -> float:
    return max(abs(low + result.expanded), abs(high - result.expanded))


def _noise(ordered: Any, probability: float) -> float:
    """Twice the standard error of the interval's ends, from the ranks that they could as well have had."""
    count, tail = len(ordered), (1 - probability) / 2
    ranks = np.array([tail, 1 - tail])[:, np.newaxis] * count + np.array([-2, 2]) * math.sqrt(count * tail * (1 - tail))
    return float(np.diff(ordered[np.clip(ranks.astype(int), 0, count - 1)]).max() / 2)


def _sorted_valid(offsets: Any) -> Any:
    offsets.sort()  # in place, and NaN goes last
    valid = offsets[: np.searchsorted(offsets, math.inf)]
    if len(valid) < len(offsets) / 10:
        raise BudgetError.at(
            DOCUMENT.field("model"),
            "Nine trials in ten fall outside the model's domain. Check the inputs' uncertainties.",
        )
    return valid


def _tolerance(standard: float) -> float:
    """δ: half a unit in the second significant digit."""
    return 0.5 * 10.0 ** (round_significant(standard, 2).adjusted() - 1) if standard else 0.0


def _inside(count: int, probability: float) -> int:
    return min(round(probability * count), count - 1)


def _symmetric(ordered: Any, probability: float) -> tuple[float, float]:
    """JCGM 101, 7.7.2."""
    inside = _inside(len(ordered), probability)
    start = (len(ordered) - inside - 1) // 2
    return float(ordered[start]), float(ordered[start + inside])


def _summary(result: Result, source: Trials, offsets: Any, settled: bool | None) -> Simulation:
    budget, probability = result.budget, result.budget.coverage.probability
    ordered = _sorted_valid(offsets)
    count, inside = len(ordered), _inside(len(ordered), probability)
    low, high = _symmetric(ordered, probability)
    shortest = int(np.argmin(ordered[inside:] - ordered[: count - inside]))
    mean = float(ordered.mean())
    squares = sum(float(np.sum((ordered[start : start + _BLOCK] - mean) ** 2)) for start in range(0, count, _BLOCK))
    standard = math.sqrt(squares / (count - 1))
    margin = 0.4 * (high - low) or 1.0
    edges = np.linspace(max(low - margin, ordered[0]), min(high + margin, ordered[-1]), _BINS + 1)
    counts = np.diff(np.append(np.searchsorted(ordered, edges[:-1]), np.searchsorted(ordered, edges[-1], side="right")))
    tolerance, outside = _tolerance(result.combined or standard), len(offsets) - count
    gap, noise = _gap(result, low, high), _noise(ordered, probability)
    shapes = {
        row.contributor.id: (row.contributor.distribution.shape, row.contributor.dof) for row in result.totals.counting
    }
    unlike = any(
        shapes.get(other, shape) != shape for key, shape in shapes.items() for other in budget.correlations.get(key, ())
    )
    notes = {
        f"{outside:,} trials fell outside the model's domain. The figures are of the rest.": outside,
        "A row has 2 dof or fewer, so there is no variance. Trust only the intervals.": not source.has_variance,
        f"The figures had not settled after {len(offsets):,} trials.": settled is False,
        "Chance could turn this verdict. Run more trials.": abs(gap - tolerance) < noise > tolerance / 4,
        "Some correlated rows differ in shape or dof, so their draws cannot follow one another fully.": unlike,
    }
    return Simulation(
        trials=len(offsets),
        seed=source.seed,
        probability=probability,
        mean=(result.value or 0) + mean * budget.uncertainty_unit.factor / budget.measure.unit.factor,
        mean_offset=mean,
        standard=standard if source.has_variance else None,
        low=low,
        high=high,
        shortest_low=float(ordered[shortest]),
        shortest_high=float(ordered[shortest + inside]),
        histogram={"edges": edges.tolist(), "counts": counts.tolist()},
        tolerance=tolerance,
        validates=not outside and gap <= tolerance,  # clause 8
        settled=settled,
        outside_domain=outside,
        notes=[note for note, applies in notes.items() if applies],
    )
