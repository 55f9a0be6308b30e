from decimal import Decimal

import numpy as np
import pytest

from budgets.engine import points
from budgets.engine.specs import Sized
from tests.support import row

from .bench import document, point, repeatability, resolution, result

SEEDS = range(40)


def random_budget(random, unit="µm"):
    def figure():
        return f"{10 ** random.uniform(-1, 0.7):.3f} {unit}"

    rows = [row(figure(), random.choice(["normal", "rectangular", "u-shaped"])) for _ in range(random.integers(1, 4))]
    shared = {"larger_of": "indication"} if random.random() < 0.4 else {}
    if random.random() < 0.8:
        dof, device = int(random.choice([2, 4, 9, 29])), bool(random.random() < 0.5)
        rows.append(repeatability(figure(), dof, device=device, **shared))
    if random.random() < 0.7:
        rows.append(resolution(figure(), **shared))
    coverage = [{}, {}, {"method": "student"}, {"method": "fixed", "k": 2}][random.integers(4)]
    return document(*rows, coverage=coverage)


def expanded(source, pattern, scatter, step, **settings):
    readings = [f"{10 + scatter * own:.9f}" for own in pattern]
    found = result(source, point(10, readings), resolution=f"{step:.9f} mm", **settings).found
    return found.uncertainty.budget_expanded


def assert_never_falls(figures):
    assert np.min(np.diff(figures) / figures[:-1]) > -1e-4


@pytest.mark.parametrize("seed", SEEDS)
def test_more_scatter_or_a_coarser_resolution_never_lowers_u(seed):
    random = np.random.default_rng(seed)
    source, pattern = random_budget(random), random.normal(size=random.choice([2, 3, 5, 10]))
    scatter, step = 10 ** random.uniform(-4, -2, 2)
    settings = {"series": "up-down"} if seed % 8 == 0 else {}
    rising = np.geomspace(5e-5, 5e-2, 40)
    assert_never_falls(np.array([expanded(source, pattern, own, step, **settings) for own in [0, *rising]]))
    assert_never_falls(np.array([expanded(source, pattern, scatter, own, **settings) for own in rising]))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_point_and_its_mirror_image_get_the_same_u_and_tolerance(seed):
    random = np.random.default_rng(seed)
    spec = random.choice(
        ["4 ppm * L + 1 µm", "20 ppm + 1 µm", "10 mm: 1 µm\n100 mm: 30 ppm", "1 µm or 40 ppm, whichever is greater"]
    )
    source = random_budget(random)
    source["quantities"]["U"] = Sized(spec).as_formula("L", ["L"])
    source["contributors"] += [row("U", id="master", k=2), row("5 ppm * L + 0.6 µm", id="typed")]
    tolerance = random.choice(["0.05 % rdg + 2 counts", "0.01 % FS", "10 mm: 5 µm\n100 mm: 9 µm", "2e-4 * L"])
    nominal = int(random.integers(1, 100))
    readings = [Decimal(f"{nominal + own:.3f}") for own in random.normal(0, 2e-3, 3)]
    settings = {"tolerance": tolerance, "resolution": "1 µm", "range": "100 mm", "rule": "guarded"}
    above, below = (
        result(source, point(sign * nominal, [sign * own for own in readings]), **settings) for sign in (1, -1)
    )
    assert (below.tolerance, below.found.outcome) == (above.tolerance, above.found.outcome)
    assert (below.found.error, below.found.uncertainty.reported) == (
        -above.found.error,
        above.found.uncertainty.reported,
    )


UNITS = {
    "length": ("in", "mm", lambda number: number * Decimal("25.4"), lambda number: number * Decimal("25.4")),
    "temperature": ("°C", "°F", lambda number: number * Decimal("1.8") + 32, lambda number: number * Decimal("1.8")),
}


@pytest.mark.parametrize("seed", SEEDS)
def test_a_change_of_unit_changes_nothing(seed):
    random = np.random.default_rng(seed)
    kind, reads = random.choice(list(UNITS)), random.choice(["item", "reference", "both", "size", "difference"])
    unit, other, value, spread = UNITS[kind]
    source = random_budget(random, "mil" if kind == "length" else "mK")
    source |= {
        "unit": unit,
        "quantities": {"L": f"9 {unit}"},
        "range": {"quantity": "L", "from": f"1 {unit}", "to": f"9 {unit}"},
    }
    nominal, count = Decimal(int(random.integers(1, 9))), random.integers(1, 6)
    centre, convert = (0, spread) if reads == "difference" else (nominal, value)
    columns = {
        name: [centre + Decimal(f"{own:.4f}") for own in random.normal(0, 3e-3, count)]
        for name in points.READS[reads].columns
    }
    settings = {"tolerance": f"0.004 {unit} + 0.05 % rdg", "resolution": f"0.0001 {unit}", "deviation": f"0.001 {unit}"}
    settings |= {"reads": reads, "rule": "non-binary", "judge": random.choice(["mean", "each"])}
    plain = result(source, point(nominal, columns), unit=unit, **settings).found
    converted = {name: [convert(own) for own in readings] for name, readings in columns.items()}
    suffixed = {name: [f"{own} {unit}" for own in readings] for name, readings in columns.items()}
    for stated in (point(value(nominal), converted), point(f"{nominal} {unit}", suffixed)):
        found = result(source, stated, unit=other, **settings).found
        assert (found.outcome, found.uncertainty.reported) == (plain.outcome, plain.uncertainty.reported)
        assert float(found.error) == pytest.approx(float(spread(1)) * float(plain.error), abs=1e-12)
        assert found.conformity.conformance == pytest.approx(plain.conformity.conformance, abs=1e-6)
