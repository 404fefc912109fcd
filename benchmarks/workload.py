"""The blog on which the engines are timed: about 900,000 actions in 25,000 steps.

It is written out, so that figures stay comparable when the paper preset is fitted anew.
"""

from emograph.config import Config, Exponential, GeneratedArrivals, LogNormal, PowerLaw

WORKLOAD = Config(
    arrivals=GeneratedArrivals(
        rate=4, daily=0.5, weekly=0.15, noise=0.35, exponent=1.5, memory=2016, course=0
    ),
    delay=PowerLaw(exponent=0.66, maximum=20_000, zero=0.027),
    lifetime=LogNormal(median=1426, sigma=0.87),
    posting=Exponential(mean=0.1, zero=0.77),
)
