"""Estimators on inputs with known answers: noise of a given exponent, samples of a given law."""

import numpy as np
import pytest

from emograph.analysis import (
    avalanches,
    fit_hurst,
    fit_law,
    fit_spectrum,
    log_binned,
    power_spectrum,
)
from emograph.errors import ConfigError

WEIGHTS = {
    "power-law": lambda x, tau, scale: x**-tau,
    "cutoff-power-law": lambda x, tau, scale: x**-tau * np.exp(-x / scale),
    "q-exponential": lambda x, q, scale: np.maximum(1 - (1 - q) * x / scale, 0) ** (1 / (1 - q)),
}


def noise(phi, length, seed):
    """A stretch of a longer Gaussian series with the spectrum 1/ν^φ, so that it is not periodic."""
    white = np.fft.rfft(np.random.default_rng(seed).normal(size=4 * length))
    white[1:] *= np.arange(1, len(white)) ** (-phi / 2)
    series = np.fft.irfft(white)[:length]
    return series / series.std()


def chances(law, shape, scale, low=1):
    x = np.arange(low, 200_000.0)
    weights = WEIGHTS[law](x, shape, scale)
    return x, weights / weights.sum()


def sample(law, shape, scale, size, seed=0, low=1):
    x, p = chances(law, shape, scale, low)
    return np.random.default_rng(seed).choice(x, size, p=p)


def assert_calibrated(estimates, truth):
    """No bias to speak of, and errors that are the spread from sample to sample."""
    misses = np.array([(it.value - truth) / it.error for it in estimates])
    assert abs(misses.mean()) < 0.5
    assert 0.7 < misses.std() < 1.4


@pytest.mark.parametrize("phi", [0, 1, 1.5, 2])
def test_the_exponent_of_noise_and_its_error(phi):
    fits = [fit_spectrum(noise(phi, 8192, seed)) for seed in range(60)]
    assert_calibrated([fit.exponent for fit in fits], phi)
    assert np.mean([fit.slope.value for fit in fits]) == pytest.approx(phi, abs=0.04)
    # Four and five cycles lie on the weekly peak.
    assert (fits[0].low, fits[0].high) == pytest.approx((6 / 8192, 1 / 24), rel=0.01)


def test_a_daily_rhythm_peaks_at_one_day_and_leaves_the_exponent():
    plain = noise(1, 25_000, 0)
    daily = plain + np.sin(2 * np.pi * np.arange(25_000) / 288)
    assert fit_spectrum(daily).exponent.value == pytest.approx(1, abs=0.1)
    spectrum = power_spectrum(daily)
    peak = (spectrum["power"] / power_spectrum(plain)["power"]).idxmax()
    assert 1 / spectrum["frequency"][peak] == pytest.approx(288, rel=0.05)


def test_the_power_of_white_noise_is_its_variance():
    spectrum = power_spectrum(3 * noise(0, 20_000, 0))
    assert np.average(spectrum["power"], weights=spectrum["ordinates"]) == pytest.approx(
        9, rel=0.05
    )


@pytest.mark.parametrize("hurst", [0.3, 0.5, 0.8, 1.25])
def test_the_hurst_exponent_of_noise(hurst):
    found = [fit_hurst(noise(2 * hurst - 1, 16_384, seed)).exponent.value for seed in range(8)]
    assert np.mean(found) == pytest.approx(hurst, abs=0.03)


@pytest.mark.parametrize("fit", [fit_spectrum, fit_hurst])
@pytest.mark.parametrize(
    "series",
    [[], noise(1, 200, 0), np.ones(5000), np.full(5000, np.nan), np.arange(5000) % 500 == 0],
    ids=["empty", "short", "constant", "unknown", "ten events"],
)
def test_too_little_of_a_series_gives_no_number(fit, series):
    assert fit(series) is None


@pytest.mark.parametrize(
    ("law", "shape", "scale", "low"),
    [
        ("power-law", 2.5, None, 1),
        ("power-law", 2.2, None, 5),
        ("cutoff-power-law", 1.1, 40, 1),
        ("q-exponential", 1.3, 20, 1),
        ("q-exponential", 0.9, 20, 1),
    ],
)
def test_a_sample_gives_its_law_back(law, shape, scale, low):
    fits = [fit_law(sample(law, shape, scale, 4000, seed, low), law, low=low) for seed in range(30)]
    assert_calibrated([fit.shape for fit in fits], shape)
    if scale:
        assert_calibrated([fit.scale for fit in fits], scale)
    x, p = chances(law, shape, scale, low)
    assert fits[0].probability(x[:10]) == pytest.approx(p[:10], rel=0.1)
    assert (fits[0].low, fits[0].samples) == (low, 4000)
    assert fits[0].distance < 1.4 / np.sqrt(4000)


def test_the_wrong_law_shows_in_its_distance():
    assert fit_law(sample("q-exponential", 1.1, 30, 4000), "power-law").distance > 0.1


def test_a_cut_off_that_the_data_do_not_show_gets_no_number():
    assert fit_law(sample("power-law", 3, None, 4000, seed=1), "cutoff-power-law").scale is None


@pytest.mark.parametrize("values", [[], range(1, 50), [1, 2, 3, 4] * 100, [0] * 100])
def test_too_small_a_sample_gives_no_law(values):
    assert fit_law(list(values), "power-law") is None


def test_logarithmic_bins_follow_the_law():
    values = sample("power-law", 2, None, 200_000)
    bins = log_binned(values)
    assert bins["count"].sum() == len(values)
    full = bins[bins["count"] > 1000]
    assert (full["probability"] * full["value"] ** 2).tolist() == pytest.approx(
        [6 / np.pi**2] * len(full), rel=0.08
    )


def test_avalanches_by_hand_and_of_coin_tosses():
    found = avalanches([4, 1, 2, 5, 3, 2, 7], threshold=2)
    assert found.values.tolist() == [[0, 1, 2], [3, 2, 4], [6, 1, 5]]
    tosses = np.random.default_rng(0).random(100_000) < 0.4
    assert avalanches(tosses)["duration"].mean() == pytest.approx(1 / 0.6, rel=0.02)
    assert avalanches([]).empty


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_law([1], "powerlaw"), "Did you mean 'power-law'"),
        (lambda: fit_law([1], "power-law", low=0), "begins at 1"),
        (lambda: fit_spectrum([1], low=0.2, high=0.1), "low < high"),
        (lambda: fit_hurst([1], low=2), "at least 4"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ConfigError, match=message):
        call()
