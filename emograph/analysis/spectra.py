"""Power spectra of series, and the exponent φ of S(ν) ~ 1/ν^φ. Frequencies are per step."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.analysis.estimate import Estimate, fit_line
from emograph.arrays import Bools, Floats
from emograph.durations import STEPS_PER_DAY, STEPS_PER_HOUR, STEPS_PER_WEEK
from emograph.errors import ConfigError

BINS_PER_DECADE = 10
FEWEST_ORDINATES = 30
FEWEST_EVENTS = 50
# The paper finds correlations at times longer than two hours.
HIGHEST_FREQUENCY = 1 / (2 * STEPS_PER_HOUR)
_FEWEST_CYCLES = 4
_TAPER_INFLATION = 35 / 18  # a Hann taper leaves this many times fewer independent ordinates
_PEAKS = np.r_[np.arange(1, 3) / STEPS_PER_WEEK, np.arange(1, 5) / STEPS_PER_DAY]


@dataclass(frozen=True)
class SpectralFit:
    """S(ν) = amplitude / ν^φ, from frequency `low` to `high`.

    Attributes:
        exponent: φ by maximum (Whittle) likelihood. Every frequency counts alike, so the fast
            end of the range, which holds most of them, decides.
        slope: φ as the paper takes it, from a straight line through the log-binned spectrum.
            Every decade counts alike. The two agree if the spectrum is one power law.
        amplitude: That of the straight line.
    """

    exponent: Estimate
    slope: Estimate
    amplitude: float
    low: float
    high: float


def power_spectrum(series: ArrayLike) -> pd.DataFrame:
    """The Hann-tapered periodogram, averaged in bins of equal width in log ν.

    Args:
        series: One value per step.

    Returns:
        ``frequency``, ``power`` (the variance, for white noise) and the ``ordinates`` averaged.
        There are no rows if the series is constant or holds NaN.

    >>> spectrum = power_spectrum(np.sin(2 * np.pi * np.arange(2880) / 288))
    >>> round(1 / spectrum["frequency"][spectrum["power"].idxmax()], -2).item()
    300.0
    """
    return _log_binned(*_periodogram(np.asarray(series, dtype=np.float64)))


def fit_spectrum(
    series: ArrayLike, *, low: float | None = None, high: float = HIGHEST_FREQUENCY
) -> SpectralFit | None:
    """Fit S(ν) ~ 1/ν^φ to a series with one value per step, without its daily and weekly peaks.

    Args:
        series: One value per step.
        low: The lowest frequency, per step. By default its period is a quarter of the series.
        high: The highest. By default its period is two hours.

    Returns:
        The fit, or None with fewer than 30 frequencies in range, or fewer than 50 values other
        than 0.

    >>> walk = np.random.default_rng(1).normal(size=50_000).cumsum()
    >>> round(fit_spectrum(walk).exponent.value, 1)
    2.0
    """
    if not 0 <= (low or 0) < high:
        raise ConfigError(f"Frequencies need 0 ≤ low < high, not {low} and {high}.")
    values = np.asarray(series, dtype=np.float64)
    if np.count_nonzero(values) < FEWEST_EVENTS:
        return None
    frequency, power = _periodogram(values)
    lowest = _FEWEST_CYCLES / len(values) if low is None else low
    kept = (frequency >= lowest) & (frequency <= high) & ~_on_peak(frequency, len(values))
    frequency, power = frequency[kept], power[kept]
    bins = _log_binned(frequency, power)
    if len(frequency) < FEWEST_ORDINATES or len(bins) < 3:
        return None
    slope, intercept = fit_line(-np.log(bins["frequency"].to_numpy()), _unbiased_log(bins))
    return SpectralFit(
        _whittle(frequency, power),
        slope,
        float(np.exp(intercept)),
        float(frequency[0]),
        float(frequency[-1]),
    )


def _periodogram(values: Floats) -> tuple[Floats, Floats]:
    if len(values) < 4 or not np.ptp(values) > 0:
        return np.empty(0), np.empty(0)
    taper = np.hanning(len(values) + 1)[:-1]
    power = np.abs(np.fft.rfft((values - values.mean()) * taper)) ** 2 / (taper @ taper)
    frequency = np.arange(len(power)) / len(values)
    kept = (frequency > 0) & (power > 0)
    return frequency[kept], power[kept]


def _on_peak(frequency: Floats, length: int) -> Bools:
    near = [np.abs(frequency - peak) * length < 1.75 for peak in _PEAKS]  # the taper's main lobe
    return np.asarray(np.any(near, axis=0))


def _log_binned(frequency: Floats, power: Floats) -> pd.DataFrame:
    # One bin is centred on the day, so that its peak is not split.
    number = np.round(BINS_PER_DECADE * np.log10(frequency * STEPS_PER_DAY))
    _, position, counts = np.unique(number, return_inverse=True, return_counts=True)
    columns = {
        "frequency": np.exp(np.bincount(position, np.log(frequency)) / counts),
        "power": np.bincount(position, power) / counts,
        "ordinates": counts,
    }
    return pd.DataFrame(columns)


def _unbiased_log(bins: pd.DataFrame) -> Floats:
    """The log of a mean of few ordinates falls short, which would flatten the slow end."""
    from scipy.special import digamma

    count = bins["ordinates"].to_numpy()
    # Tapered ordinates correlate by 4/9 with the next, and by 1/36 with the next but one.
    independent = count**2 / (count + (count - 1) * 8 / 9 + np.maximum(count - 2, 0) / 18)
    return np.asarray(np.log(bins["power"].to_numpy() * independent) - digamma(independent))


def _whittle(frequency: Floats, power: Floats) -> Estimate:
    """Ordinates are exponential about S(ν). With the amplitude solved for, φ is one root."""
    from scipy.optimize import minimize_scalar

    x = np.log(frequency) - np.log(frequency).mean()
    best = minimize_scalar(
        lambda phi: np.log(np.mean(power * np.exp(phi * x))), bounds=(-10, 10), method="bounded"
    )
    ratio = power * np.exp(best.x * x)
    # The sandwich error, which grows when the spectrum is no power law.
    variance = np.sum((x * (ratio / ratio.mean() - 1)) ** 2) / (x @ x) ** 2
    return Estimate(float(best.x), float(np.sqrt(_TAPER_INFLATION * max(variance, 1 / (x @ x)))))
