import numpy as np
import pytest
from scipy import signal, stats

from emograph.config import (
    ConstantArrivals,
    Exponential,
    GeneratedArrivals,
    LogNormal,
    Normal,
    PowerLaw,
    SeriesArrivals,
    Table,
    Uniform,
)
from emograph.config.distributions import CHANCES, STEPS, VALENCES
from emograph.errors import ConfigError
from emograph.model.arrivals import arrival_counts
from emograph.model.randomness import WORD, Purpose, key_for, sampler_for, words


@pytest.mark.parametrize(
    ("key", "counter", "expected"),
    [  # The known answers that Random123 publishes for Threefry-2x32-20.
        ((0, 0), (0, 0), (0x6B200159, 0x99BA4EFE)),
        ((WORD - 1, WORD - 1), (WORD - 1, WORD - 1), (0x1CB996FC, 0xBB002BE7)),
        ((0x13198A2E, 0x03707344), (0x243F6A88, 0x85A308D3), (0xC4923A9C, 0x483DF7A0)),
    ],
)
def test_threefry_known_answers(key, counter, expected):
    # A hundred at once, so that the vector code runs too.
    first, second = words(key[0] + WORD * key[1], counter[0], [counter[1]] * 100)
    assert set(zip(first.tolist(), second.tolist(), strict=True)) == {expected}


def test_every_seed_and_purpose_has_its_own_key():
    seeds = [0, 1, 2**32, 2**32 + 1, 2**63 - 1]
    assert len({key_for(seed, purpose) for seed in seeds for purpose in Purpose}) == 5 * len(
        Purpose
    )


@pytest.mark.parametrize(
    ("distribution", "grid", "chances_at_most"),
    [
        (Table(values=(12, 0, 1), weights=(80, 3, 17)), STEPS, {0: 0.03, 11: 0.2, 12: 1}),
        (PowerLaw(exponent=1, maximum=3, zero=0.45), STEPS, {0: 0.45, 1: 0.75, 2: 0.9, 3: 1}),
        (LogNormal(median=1000, sigma=1), STEPS, {1000: 0.5, 2718: 0.8413}),
        (Exponential(mean=0.1, zero=0.5), CHANCES, {0: 0.5, 0.1: 1 - 0.5 / np.e, 1: 1}),
        (Uniform(low=-1, high=1), VALENCES, {-0.5: 0.25, 0.8: 0.9}),
        (Normal(mean=0.5, sigma=0.5), VALENCES, {0: 0.1587, 0.9999: 0.8413, 1: 1}),
    ],
)
def test_distributions_have_their_stated_chances(distribution, grid, chances_at_most):
    sampler = sampler_for(distribution, grid)
    for value, chance in chances_at_most.items():
        limit = sampler.limits[sampler.values <= value][-1]
        assert limit / WORD == pytest.approx(chance, abs=4e-4)


def test_a_fractional_constant_rate_adds_up():
    assert arrival_counts(ConstantArrivals(rate=0.29), 0, 100).sum() == 29


def test_a_short_series_names_both_lengths():
    with pytest.raises(ConfigError, match=r"cover 3 steps.*needs 4032"):
        arrival_counts(SeriesArrivals(counts=(1, 2, 3)), 0, 4032)


def test_generated_arrivals_do_not_depend_on_the_run_length():
    long, short = (arrival_counts(GeneratedArrivals(), 7, steps) for steps in (5000, 300))
    assert long[:300].tolist() == short.tolist()


@pytest.mark.parametrize("rate", [0.2, 4, 5000])
def test_generated_arrivals_without_cycles_are_poisson(rate):
    counts = arrival_counts(GeneratedArrivals(rate=rate, daily=0, weekly=0, noise=0), 1, 40_000)
    values = np.unique(counts)
    found = np.searchsorted(np.sort(counts), values, side="right") / len(counts)
    assert np.abs(found - stats.poisson.cdf(values, rate)).max() < 0.01


@pytest.mark.parametrize("exponent", [1.0, 1.5])
def test_generated_noise_has_the_stated_spectrum_and_mean(exponent):
    arrivals = GeneratedArrivals(
        rate=50_000, daily=0, weekly=0, noise=0.2, exponent=exponent, memory=4096
    )
    counts = arrival_counts(arrivals, 1, 2**17)
    frequency, power = signal.welch(counts.astype(float), nperseg=2**13)
    inside = (frequency > 1 / 2000) & (frequency < 1 / 24)
    slope = np.polyfit(np.log(frequency[inside]), np.log(power[inside]), 1)[0]
    assert -slope == pytest.approx(exponent, abs=0.1)
    assert counts.mean() == pytest.approx(50_000, rel=0.1)


def test_the_daily_cycle_has_the_stated_depth():
    arrivals = GeneratedArrivals(rate=100, daily=0.5, weekly=0, noise=0)
    by_time_of_day = arrival_counts(arrivals, 1, 288 * 50).reshape(50, 288).mean(axis=0)
    assert by_time_of_day[[143, 287]] == pytest.approx([150, 50], rel=0.05)


def test_runs_can_share_the_course_of_their_noise():
    def likeness(course):
        arrivals = GeneratedArrivals(rate=1000, daily=0, weekly=0, memory=16, course=course)
        return np.corrcoef([arrival_counts(arrivals, seed, 5000) for seed in (1, 2)])[0, 1]

    assert abs(likeness(0)) < 0.2
    assert 0.9 < likeness(7) < 1
