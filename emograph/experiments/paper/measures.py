"""Taking the paper's measures from a simulation."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.analysis.laws import Law, fit_law
from emograph.analysis.series import activity_series, comment_series
from emograph.analysis.spectra import fit_spectrum, power_spectrum
from emograph.analysis.topology import Side, assortativity, degrees
from emograph.arrays import Floats
from emograph.communities import Analysis, find_communities
from emograph.durations import STEPS_PER_DAY
from emograph.experiments.pool import Summary
from emograph.history import History

LONG_RUN = 25_000
SHORT_RUN = 16_384  # the spectra and the degrees are taken here
USER_NETWORK = 4_032
POST_NETWORK = 4_000
CONSTANT_ARRIVALS = {"arrivals": {"kind": "constant", "rate": 6}}
SERIES = ("newcomers", "active_users", "comments", "charge")
LAWS: dict[Side, Law] = {"users": "cutoff-power-law", "posts": "q-exponential"}


def through(history: History, step: int) -> History:
    """A simulation as it stood after this step. Its ids count up by first appearance."""
    actions = history.actions.iloc[: np.searchsorted(history.actions["step"], step, side="right")]
    return replace(
        history,
        actions=actions,
        users=history.users.iloc[: actions["user"].max() + 1],
        posts=history.posts.iloc[: actions["post"].max() + 1],
        step=step,
    )


def slope(series: ArrayLike) -> float:
    """φ as the paper takes it: a line through the log-binned spectrum, at periods above 2 hours."""
    fit = fit_spectrum(series)
    return fit.slope.value if fit else math.nan


def spectral_series(history: History) -> pd.DataFrame:
    return activity_series(through(history, SHORT_RUN)).iloc[1:]


def user_communities(history: History, groups: int | None = None) -> Analysis:
    network = through(history, USER_NETWORK)
    return find_communities(network, method="spectral", min_degree=6, groups=groups, shuffles=0)


def post_communities(history: History, groups: int | None = None) -> Analysis:
    network = through(history, POST_NETWORK)
    return find_communities(
        network, method="spectral", on="posts", min_strength=51, groups=groups, shuffles=0
    )


@dataclass(frozen=True)
class FittedMeasures:
    """Of a long run, the measures that the preset's fit aims at. A runaway has none."""

    def __call__(self, history: History) -> Summary:
        if history.status == "runaway":
            return {}
        short = through(history, SHORT_RUN)
        user_degrees = degrees(through(history, USER_NETWORK), "users")["degree"]
        post_strengths = degrees(through(history, POST_NETWORK), "posts")["strength"]
        return {
            "users_16384": len(short.users),
            "posts_16384": len(short.posts),
            "users_25000": len(history.users),
            "posts_25000": len(history.posts),
            "linked_users": int((user_degrees > 5).sum()),
            "strong_posts": int((post_strengths > 50).sum()),
            "negative": int(history.polarity.sum() < 0),
            "phi_newcomers": slope(short.newcomers()[1:]),
        }


@dataclass(frozen=True)
class AllMeasures:
    """Of a long run, every measure but those under constant arrivals."""

    def __call__(self, history: History) -> Summary:
        if history.status == "runaway":
            return {}
        short, series = through(history, SHORT_RUN), spectral_series(history)
        users = user_communities(history)
        spectra = {name: power_spectrum(series[name]) for name in SERIES}
        quarters = _mood(history, LONG_RUN // 4 + 1)
        return {
            **FittedMeasures()(history),
            **{f"phi_{name}": slope(series[name]) for name in SERIES},
            "charge_drift": abs(float(quarters[3] - quarters[1])),
            "daily_peak": _daily_peak(spectra["comments"]),
            **_communities(history, users),
            **_degree_laws(short),
            "assortativity": assortativity(short),
            "clipped": float((history.actions["arousal"] == 1).mean()),
            "curves": {
                "spectra": {name: table.to_dict("list") for name, table in spectra.items()},
                "eigenvalues": list(users.slices["eigenvalues"].iloc[0]),
                "mood": _mood(history, STEPS_PER_DAY).tolist(),
            },
        }


@dataclass(frozen=True)
class ConstantMeasures:
    """The measures of a short run under constant arrivals.

    The paper does not say when it took this network. We take it when it took the other one.
    """

    def __call__(self, history: History) -> Summary:
        if history.status == "runaway":
            return {}
        network = through(history, USER_NETWORK)
        found = find_communities(network, method="spectral", min_strength=11, shuffles=0)
        return {
            "constant_phi_comments": slope(comment_series(history)["comments"].iloc[1:]),
            "constant_users": int((degrees(network, "users")["strength"] > 10).sum()),
            "constant_communities": len(found.communities),
        }


def _mood(history: History, width: int) -> Floats:
    """The charge per action, in bins of this many steps."""
    series = comment_series(history, width=width)
    return (series["charge"] / series["comments"]).to_numpy(np.float64)


def _daily_peak(spectrum: pd.DataFrame) -> float:
    """The power in the day's bin, over the mean of the bins beside it."""
    if spectrum.empty:
        return math.nan
    day = int(np.abs(np.log(spectrum["frequency"].to_numpy() * STEPS_PER_DAY)).argmin())
    before, peak, after = spectrum["power"].to_numpy()[day - 1 : day + 2]
    return float(2 * peak / (before + after))


def _communities(history: History, users: Analysis) -> dict[str, Any]:
    """The counts follow the widest gap. What communities are like is told at the paper's count."""
    return {
        "user_communities": len(users.communities),
        "user_gap": int(users.slices["clear_gap"].fillna(False).iloc[0]),
        "lasting_negative": _lasting_are_negative(history, user_communities(history, 5)),
        "post_communities": len(post_communities(history).communities),
        "post_timing": float(post_communities(history, 4).slices["timing"].iloc[0]),
    }


def _lasting_are_negative(history: History, found: Analysis) -> int:
    """Whether the three communities that are busiest in the last quarter have a negative charge."""
    actions = through(history, USER_NETWORK).actions
    late = actions.loc[actions["step"] > 0.75 * USER_NETWORK, "user"]
    lasting = late.map(found.members.set_index("id")["community"]).value_counts().index[:3]
    charges = found.communities.set_index("id")["charge"].reindex(lasting)
    return int(len(charges) > 0 and (charges < 0).all())


def _degree_laws(history: History) -> dict[str, float]:
    users, posts = (fit_law(degrees(history, side)["degree"], law) for side, law in LAWS.items())
    return {
        "user_law_distance": users.distance if users else math.nan,
        "post_law_distance": posts.distance if posts else math.nan,
        "post_q": posts.shape.value if posts else math.nan,
    }
