"""The blog on which the engines are timed: about 900,000 actions in 25,000 steps.

It is written out in format 1, so that figures stay comparable when the paper preset is fitted anew,
and so that the last release can load it.
"""

from emograph.config import Config

WORKLOAD = Config.from_dict(
    {
        "format": 1,
        "arrivals": {"rate": 4, "noise": 0.35, "exponent": 1.5, "memory": 2016, "course": 0},
        "delay": {"exponent": 0.66, "maximum": 20_000, "zero": 0.027},
        "lifetime": {"median": 1426, "sigma": 0.87},
        "posting": {"mean": 0.1, "zero": 0.77},
    }
)
