"""The truth is drawn first, and the readings follow from physics, not from the rules under test."""

import math
from dataclasses import dataclass

import numpy as np
import pytest

from tests.support import row

from .bench import document, point, repeatability, resolution, result

MASTER_U, NOISE, STEP, ALPHA = 1.0e-3, 0.5e-3, 0.4e-3, 11.5e-6  # mm, and per kelvin
JOBS = 400


@dataclass
class Job:
    random: np.random.Generator
    nominal: float
    error: float  # of the item: indication less truth, or size less nominal
    certified: float  # the master's deviation, by its certificate
    actual: float  # and in truth

    def seen(self, value, step=1e-6):
        return [f"{round((value + noise) / step) * step:.6f}" for noise in self.random.normal(0, NOISE, 5)]

    def digits(self, value):
        return self.seen(value, STEP)


def item(job):
    return job.digits(job.nominal + job.actual + job.error)


def reference(job):
    """The source is trimmed until the item shows the nominal. The standard reads low by its deviation."""
    applied = job.nominal + job.random.uniform(-STEP / 2, STEP / 2) - job.error
    return job.seen(applied - job.actual)


def both(job):
    wandering = job.nominal + job.random.normal(0, 0.02, 5)
    return {
        "item": [job.digits(value + job.error)[0] for value in wandering],
        "reference": [f"{value - job.actual:.6f}" for value in wandering],
    }


def size(job):
    """The machine is told the master's certified size, so it reads low by what that misses."""
    return job.seen(job.nominal + job.error - (job.actual - job.certified))


def difference(job):
    return job.seen((job.nominal + job.error) - (job.nominal + job.actual))


def model(job):
    temperature = job.random.uniform(16, 24)
    warm = (job.nominal + job.error) * (1 + ALPHA * (temperature - 20))
    thermometer = temperature + job.random.uniform(-0.2, 0.2)
    return {"X": job.seen(warm - (job.actual - job.certified)), "t": [f"{thermometer:.3f} °C"]}


def share_covered(read, flipped=False):
    random, indicates = np.random.default_rng(17025), read in (item, reference, both)
    rows = [row(f"{MASTER_U} mm", k=2), repeatability(f"{NOISE} mm", device=True)]
    source = document(*rows, *[resolution("0.1 µm")] * indicates, low="10 mm")
    if read is model:
        source = document(
            rows[0], rows[1] | {"of": "X"}, row("0.2 °C", "rectangular", of="t"), unit="mm", low="10 mm",
            uncertainty_unit="µm", quantities={"X": "L", "t": "20 °C"}, model=f"X / (1 + {ALPHA}/K * (t - 20 °C))",
        )  # fmt: skip
    covered = 0
    for _ in range(JOBS):
        certified = round(random.normal(0, 5e-3), 5)
        actual = certified + random.normal(0, MASTER_U / 2)
        job = Job(random, int(random.integers(10, 100)), random.normal(0, 5e-3), certified, actual)
        found = result(
            source, point(job.nominal, read(job)), reads=read.__name__, gives="size",
            deviation=f"{-certified if flipped else certified} mm", resolution=f"{STEP} mm" if indicates else "",
        ).found  # fmt: skip
        covered += abs(float(found.error) - job.error) <= found.uncertainty.expanded
    return covered / JOBS


@pytest.mark.parametrize("read", [item, reference, both, size, difference, model], ids=lambda read: read.__name__)
def test_u_holds_the_truth_about_95_times_in_100(read):
    assert 0.93 <= share_covered(read) <= 0.99


@pytest.mark.parametrize("read", [item, reference, both, difference], ids=lambda read: read.__name__)
def test_the_simulation_would_notice_a_flipped_deviation(read):
    assert share_covered(read, flipped=True) < 0.3


def test_up_and_down_holds_the_truth_midway_between_the_directions():
    random, source, covered = np.random.default_rng(6), document(row(f"{MASTER_U} mm", k=2)), 0
    for _ in range(JOBS):
        error, lag, unknown = random.normal(0, 5e-3), random.uniform(0, 1e-3), random.normal(0, MASTER_U / 2)
        readings = [f"{50 + unknown + error + side * lag / 2 + random.normal(0, 1e-4):.6f}" for side in (-1, 1, -1)]
        found = result(source, point(50, readings), series="up-down").found
        covered += math.isclose(found.error, error, abs_tol=found.uncertainty.expanded)
    assert 0.93 <= covered / JOBS <= 0.99
