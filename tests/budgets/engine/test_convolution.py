import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.stats import t as student

from budgets.engine.convolution import Spread, _spline, coverage_up_to


def test_the_spline_is_scipys():
    chance = np.random.default_rng(1)
    values, places = chance.normal(size=300), np.append(chance.uniform(0, 299, 2000), [0, 299])
    assert _spline(values, places) == pytest.approx(CubicSpline(np.arange(300), values)(places), abs=1e-12)


@pytest.mark.parametrize("dof", [1, 2, 3, 9])
def test_one_convolution_serves_every_width_up_to_its_reach(dof):
    within = coverage_up_to([Spread("normal", 1, dof), Spread("rectangular", 1e-6, np.inf)], 12)
    for width in (0.1, 1, 4, 12):
        assert within(width) == pytest.approx(2 * student.cdf(width, dof) - 1, abs=1e-5)
