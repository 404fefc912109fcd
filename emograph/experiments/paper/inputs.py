"""What the paper leaves open: the readings of its rules, and the inputs that it only plots."""

from functools import cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from emograph.arrays import Floats
from emograph.config import GeneratedArrivals
from emograph.experiments.paper.claims import CLAIM
from emograph.experiments.paper.measures import LONG_RUN, SHORT_RUN, USER_NETWORK, slope
from emograph.model.arrivals import arrival_counts

READINGS = [
    {"redraw": redraw, "field_scale": scale}
    for redraw, scale in product(("every_step", "on_exposure"), ("printed", "normalised"))
]
# Each number's range. All are searched on a logarithmic scale.
RANGES = {
    "delay.zero": (0.005, 0.3),
    "delay.exponent": (0.8, 1.3),
    "delay.maximum": (10_000, 500_000),
    "lifetime.median": (100, 3000),
    "lifetime.sigma": (0.3, 0.9),
    "posters": (0.1, 1),  # the share of users who ever open a post
    "posts_per_action": (0.01, 0.07),
    "arrivals.daily": (0.5, 0.9),
    "early_users": (9000, 21_000),  # in the first two weeks; it picks the noise's seed
}
# The best of about a hundred trial runs. The search also looks near it, and the fit starts from it.
START = {
    "delay.zero": 0.084,
    "delay.exponent": 0.86,
    "delay.maximum": 400_000,
    "lifetime.median": 2000,
    "lifetime.sigma": 0.55,
    "posters": 0.5,
    "posts_per_action": 0.022,
    "arrivals.daily": 0.7,
    "early_users": 19_450,
}
# The exponent is above the paper's 1.5, since Poisson counts flatten the spectrum.
ARRIVAL_NOISE: dict[str, Any] = {"weekly": 0.15, "noise": 0.5, "exponent": 2, "memory": 1008}
NOISE_SEEDS = range(1, 1001)

_LOW, _HIGH = np.log(list(RANGES.values())).T
_USER_SLACK, _EXPONENT_SLACK = 0.03, 0.08


class ArrivalPath(NamedTuple):
    """A seed for the noise, the rate that then gives the paper's users, and how many come early."""

    noise_seed: int
    rate: float
    early_users: float


@cache
def arrival_paths(seeds: range = NOISE_SEEDS) -> list[ArrivalPath]:
    """The noise seeds under which arrivals have the paper's growth and spectrum."""
    users = np.array([CLAIM["users_16384"].paper, CLAIM["users_25000"].paper], dtype=np.float64)
    usual = users[1] / LONG_RUN
    paths = []
    for seed in seeds:
        arrivals = GeneratedArrivals(**ARRIVAL_NOISE, daily=0.7, rate=usual, noise_seed=seed)
        counts = arrival_counts(arrivals, 0, LONG_RUN)
        needed = users / [counts[:SHORT_RUN].sum(), counts.sum()]
        scale = float(needed.mean())
        # On a path far from its own mean, `rate` would mislead.
        if np.ptp(needed) < 2 * _USER_SLACK and abs(scale - 1) < 0.1:
            phi = slope(counts[:SHORT_RUN])
            if abs(phi - float(CLAIM["phi_newcomers"].paper)) < _EXPONENT_SLACK:
                early = scale * float(counts[:USER_NETWORK].sum())
                paths.append(ArrivalPath(seed, _rounded(usual * scale), early))
    return paths


def numbers_at(point: Floats) -> dict[str, float]:
    """The numbers at a point of the unit cube, whose corners are the ends of `RANGES`."""
    return dict(zip(RANGES, map(_rounded, np.exp(_LOW + point * (_HIGH - _LOW))), strict=True))


def point_of(numbers: Any) -> Floats:
    """`numbers_at` in reverse, for a mapping or for each row of a frame."""
    return np.asarray((np.log([numbers[key] for key in RANGES]).T - _LOW) / (_HIGH - _LOW))


def input_settings(numbers: dict[str, float]) -> dict[str, Any]:
    """The four inputs with these numbers, as changes to a config."""
    path = min(arrival_paths(), key=lambda path: abs(path.early_users - numbers["early_users"]))
    tables: dict[str, dict[str, Any]] = {
        "arrivals": {
            "kind": "generated",
            "rate": path.rate,
            "noise_seed": path.noise_seed,
            **ARRIVAL_NOISE,
        },
        "delay": {"kind": "power-law"},
        "lifetime": {"kind": "log-normal"},
        "posting": {
            "kind": "exponential",
            "zero": round(1 - numbers["posters"], 3),
            "mean": _rounded(numbers["posts_per_action"] / numbers["posters"]),
        },
    }
    for key, value in numbers.items():
        table, _, entry = key.partition(".")
        if entry:
            tables[table][entry] = value
    return tables


def _rounded(value: float) -> float:
    """Three digits say all that a fit knows, and hide differences between processors."""
    return float(f"{value:.3g}")
