"""Analyses of a history. Each is a plain function that returns data, and None for too little."""

from emograph.analysis.bursts import HurstFit, avalanches, fit_hurst
from emograph.analysis.emotions import circumplex, circumplex_occupancy, fixed_points
from emograph.analysis.estimate import Estimate
from emograph.analysis.laws import LawFit, fit_law, log_binned
from emograph.analysis.patterns import activity_pattern, around_popular_posts, growing_network
from emograph.analysis.series import activity_series, comment_series
from emograph.analysis.spectra import SpectralFit, fit_spectrum, power_spectrum
from emograph.analysis.topology import assortativity, degrees, mixing

__all__ = [
    "Estimate",
    "HurstFit",
    "LawFit",
    "SpectralFit",
    "activity_pattern",
    "activity_series",
    "around_popular_posts",
    "assortativity",
    "avalanches",
    "circumplex",
    "circumplex_occupancy",
    "comment_series",
    "degrees",
    "fit_hurst",
    "fit_law",
    "fit_spectrum",
    "fixed_points",
    "growing_network",
    "log_binned",
    "mixing",
    "power_spectrum",
]
