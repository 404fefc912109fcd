import math

import numpy as np
import pytest
from scipy import stats

from emograph.experiments.intervals import (
    chance_difference_interval,
    chance_interval,
    mean_interval,
)


def test_a_mean_has_students_interval():
    sample = np.random.default_rng(0).normal(size=9)
    expected = stats.ttest_1samp(sample, 0).confidence_interval()
    assert mean_interval(sample)[1:] == pytest.approx(expected)


@pytest.mark.parametrize("ones", [0, 3, 12])
def test_a_chance_has_wilsons_interval(ones):
    expected = stats.binomtest(ones, 12).proportion_ci(method="wilson")
    assert chance_interval(np.arange(12) < ones)[1:] == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize(("rise", "fall"), [(0.25, 0.25), (0.02, 0.3), (0, 0.05)])
def test_a_difference_of_chances_is_covered(rise, fall):
    draws = np.random.default_rng(1).choice([1, -1, 0], (1000, 40), p=[rise, fall, 1 - rise - fall])
    intervals = map(chance_difference_interval, draws)
    assert np.mean([low <= rise - fall <= high for _, low, high in intervals]) > 0.93


def test_too_few_values_give_no_bounds():
    assert mean_interval([3]).value == 3
    assert math.isnan(mean_interval([3]).low)
    for interval in (mean_interval, chance_interval, chance_difference_interval):
        assert np.isnan(interval([])).all()
