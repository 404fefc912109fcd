"""Taking the paper's measures from a simulation."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.analysis.laws import Law, fit_law
from emograph.analysis.series import activity_series, comment_series
from emograph.analysis.spectra import fit_spectrum, power_spectrum
from emograph.analysis.topology import Side, assortativity, degrees
from emograph.arrays import Floats, Ints
from emograph.communities import Analysis, find_communities
from emograph.communities.branches import find_branches
from emograph.communities.graphs import Graph, build_graph
from emograph.durations import STEPS_PER_DAY
from emograph.experiments.paper.groups import group_measures
from emograph.experiments.pool import Summary
from emograph.history import History
from emograph.model.stepper import Stepper

LONG_RUN = 25_000
SHORT_RUN = 16_384  # the spectra and the degrees are taken here
USER_NETWORK = 4_032
POST_NETWORK = 4_000
USER_GROUPS, POST_GROUPS = 5, 4
CONSTANT_ARRIVALS = {"arrivals": {"kind": "constant", "rate": 6}}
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


def exposed_users(history: History) -> Ints:
    """By step, the users linked to an active post. A history lacks them, so it is run again."""
    stepper = Stepper(history.require_recipe())
    stepper.advance(history.step)
    return stepper.exposed_counts()


def user_graph(history: History) -> Graph:
    return build_graph(history, 0, USER_NETWORK, on="users", min_degree=6)


def post_graph(history: History) -> Graph:
    return build_graph(history, 0, POST_NETWORK, on="posts", min_strength=51)


def constant_graph(history: History) -> Graph:
    return build_graph(history, 0, USER_NETWORK, on="users", min_strength=11)


def group_of_users(found: Analysis) -> "pd.Series[int]":
    return found.members.set_index("id")["community"]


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
    """The measures that the search and the fit may see, as far as the run is long enough.

    The degree laws are not among them. A runaway has no measures.
    """

    communities: bool = True

    def __call__(self, history: History) -> Summary:
        if history.status == "runaway":
            return {}
        summary: Summary = {
            "actions_per_user": len(history.actions) / len(history.users),
            "clipped": float((history.actions["arousal"] == 1).mean()),
        }
        if history.step >= USER_NETWORK:
            summary |= _early_counts(history)
            summary |= _gap_measures(history) if self.communities else {}
        if history.step >= LONG_RUN:
            summary |= _long_run_measures(history)
        return summary


def _early_counts(history: History) -> Summary:
    user_degrees = degrees(through(history, USER_NETWORK), "users")["degree"]
    post_strengths = degrees(through(history, POST_NETWORK), "posts")["strength"]
    return {
        "linked_users": int((user_degrees > 5).sum()),
        "strong_posts": int((post_strengths > 50).sum()),
    }


def _gap_measures(history: History) -> Summary:
    """Counts by the widest eigenvalue gap, and the charge after a split at the paper's count."""
    users = user_communities(history)
    return {
        "user_communities": len(users.communities),
        "user_gap": int(users.slices["clear_gap"].fillna(False).iloc[0]),
        "lasting_negative": _lasting_are_negative(history, user_communities(history, USER_GROUPS)),
        "post_communities": len(post_communities(history).communities),
    }


def _long_run_measures(history: History) -> Summary:
    short = through(history, SHORT_RUN)
    series = comment_series(short).iloc[1:]
    quarters = _mood(history, LONG_RUN // 4 + 1)
    return {
        "users_16384": len(short.users),
        "posts_16384": len(short.posts),
        "users_25000": len(history.users),
        "posts_25000": len(history.posts),
        "negative": int(history.polarity.sum() < 0),
        "charge_drift": abs(float(quarters[3] - quarters[1])),
        "phi_newcomers": slope(short.newcomers()[1:]),
        "phi_comments": slope(series["comments"]),
        "phi_charge": slope(series["charge"]),
        "daily_peak": _daily_peak(power_spectrum(series["comments"])),
    }


@dataclass(frozen=True)
class AllMeasures:
    """Of a long run, every measure but those under constant arrivals."""

    def __call__(self, history: History) -> Summary:
        if history.status == "runaway":
            return {}
        short = through(history, SHORT_RUN)
        series = activity_series(short).assign(exposed_users=exposed_users(short)).iloc[1:]
        users = user_communities(history, USER_GROUPS)
        return {
            **FittedMeasures()(history),
            **{f"phi_{name}": slope(series[name]) for name in ("active_users", "exposed_users")},
            "post_timing": float(post_communities(history, POST_GROUPS).slices["timing"].iloc[0]),
            **_degree_laws(short),
            "assortativity": assortativity(short),
            "user_branches": find_branches(user_graph(history)).count,
            "post_branches": find_branches(post_graph(history)).count,
            **group_measures(through(history, USER_NETWORK), group_of_users(users)),
            "curves": {
                "spectra": {name: power_spectrum(series[name]).to_dict("list") for name in series},
                "eigenvalues": list(users.slices["eigenvalues"].iloc[0]),
                "mood": _mood(history, STEPS_PER_DAY).tolist(),
            },
        }


@dataclass(frozen=True)
class ConstantMeasures:
    """The measures of a run under constant arrivals.

    The paper does not say at which step it took this network. We use that of its main run.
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
            "constant_branches": find_branches(constant_graph(history)).count,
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


def _lasting_are_negative(history: History, found: Analysis) -> int:
    """Whether the three communities that are busiest in the last quarter have a negative charge."""
    actions = through(history, USER_NETWORK).actions
    late = actions.loc[actions["step"] > 0.75 * USER_NETWORK, "user"]
    lasting = late.map(group_of_users(found)).value_counts().index[:3]
    charges = found.communities.set_index("id")["charge"].reindex(lasting)
    return int(len(charges) > 0 and (charges < 0).all())


def _degree_laws(history: History) -> dict[str, float]:
    users, posts = (fit_law(degrees(history, side)["degree"], law) for side, law in LAWS.items())
    return {
        "user_law_distance": users.distance if users else math.nan,
        "post_law_distance": posts.distance if posts else math.nan,
        "post_q": posts.shape.value if posts else math.nan,
    }
