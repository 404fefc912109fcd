"""The parameters of a simulation."""

from emograph.config.arrivals import Arrivals, ConstantArrivals, GeneratedArrivals, SeriesArrivals
from emograph.config.distributions import (
    Constant,
    Distribution,
    Exponential,
    LogNormal,
    Normal,
    PowerLaw,
    Table,
    Uniform,
)
from emograph.config.parameters import Config
from emograph.config.recipe import Recipe
from emograph.config.toml import ConfigLike, config_to_toml, load_config, parse_settings

__all__ = [
    "Arrivals",
    "Config",
    "ConfigLike",
    "Constant",
    "ConstantArrivals",
    "Distribution",
    "Exponential",
    "GeneratedArrivals",
    "LogNormal",
    "Normal",
    "PowerLaw",
    "Recipe",
    "SeriesArrivals",
    "Table",
    "Uniform",
    "config_to_toml",
    "load_config",
    "parse_settings",
]
