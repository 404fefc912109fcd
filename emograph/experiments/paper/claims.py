"""What the paper reports, and what counts as reproducing it.

The tolerances, the seeds and the ways of measuring were fixed before the preset was fitted. Change
none of them to turn a miss into a match.
"""

import math
from dataclasses import dataclass, replace

FIRST_SEED = 1000  # `replicate` takes its seeds from here on, and the fit only from below
COUNT_TOLERANCE = 0.10
EXPONENT_TOLERANCE = 0.15
MOST_SEEDS = 0.8  # four in five


@dataclass(frozen=True)
class Claim:
    """A result is reproduced if our median over seeds lies from `low` to `high`.

    Attributes:
        key: The name of the measure in a run's summary.
        paper: The paper's value, or its words.
        fitted: Whether it guided the choice of the preset. If not, it is a prediction.
        yes_or_no: Each seed says yes or no, and the share of yes stands in for the median.
        added: Whether it is a later row, which is counted apart from the first 26.
    """

    key: str
    result: str
    paper: float | str
    low: float
    high: float
    fitted: bool = False
    yes_or_no: bool = False
    added: bool = False


def _count(key: str, result: str, paper: int, *, fitted: bool = True) -> Claim:
    slack = COUNT_TOLERANCE * paper
    return Claim(key, result, paper, paper - slack, paper + slack, fitted)


def _exponent(key: str, result: str, paper: float, *, fitted: bool = False) -> Claim:
    return Claim(key, result, paper, paper - EXPONENT_TOLERANCE, paper + EXPONENT_TOLERANCE, fitted)


def _usually(key: str, result: str, *, fitted: bool = False) -> Claim:
    return Claim(key, result, "yes", MOST_SEEDS, 1, fitted, yes_or_no=True)


_FIRST = (
    _count("users_16384", "Users at 16,384 steps", 64_852),
    _count("posts_16384", "Posts at 16,384 steps", 13_504),
    _count("users_25000", "Users at 25,000 steps", 107_933),
    _count("posts_25000", "Posts at 25,000 steps", 22_757),
    _count("linked_users", "Users of degree above 5 at 4,032 steps", 4_572),
    _count("strong_posts", "Posts of strength above 50 at 4,000 steps", 1_156),
    _usually("negative", "Negative charge prevails", fitted=True),
    Claim("charge_drift", "Drift of the charge per action", "stationary", 0, 0.1, fitted=True),
    _exponent("phi_newcomers", "φ of arrivals", 1.5, fitted=True),
    _exponent("phi_active_users", "φ of active users", 1.33),
    _exponent("phi_comments", "φ of comments", 1, fitted=True),
    _exponent("phi_charge", "φ of charge", 0, fitted=True),
    Claim("daily_peak", "Height of the daily peak of comments", "a peak", 3, math.inf, fitted=True),
    Claim("user_communities", "User communities", 5, 5, 5, fitted=True),
    _usually("user_gap", "A clear gap sets them apart", fitted=True),
    _usually("lasting_negative", "The long-lived ones are negative", fitted=True),
    Claim("post_communities", "Post communities", 4, 4, 4, fitted=True),
    Claim("post_timing", "Share of their grouping due to age", "prevails", 0.5, 1),
    Claim(
        "user_law_distance", "Users' degrees: distance from a cut-off power law", "fits", 0, 0.05
    ),
    Claim("post_law_distance", "Posts' degrees: distance from a q-exponential", "fits", 0, 0.05),
    Claim("post_q", "Its q", "above 1", 1, math.inf),
    Claim("assortativity", "Assortativity", "next to none", -0.1, 0.1),
    Claim(
        "clipped", "Share of actions with arousal clipped to 1", "spread out", 0, 0.1, fitted=True
    ),
    _exponent("constant_phi_comments", "Constant arrivals: φ of comments", 1.25),
    _count("constant_users", "Constant arrivals: users of strength above 10", 4_418, fitted=False),
    Claim("constant_communities", "Constant arrivals: user communities", 3, 3, 3),
)
# Other ways to measure, and the paper's description of its groups.
_ADDED = (
    # The search does not see it, but it is one reason why `redraw` is a reading at all.
    _exponent("phi_exposed_users", "φ of exposed users", 1.33, fitted=True),
    Claim("user_branches", "User communities, by branches", 5, 5, 5),
    Claim("post_branches", "Post communities, by branches", 4, 4, 4),
    Claim("constant_branches", "Constant arrivals: user communities, by branches", 3, 3, 3),
    Claim("fading_groups", "Groups that fade early", 2, 2, 2),
    _usually("fading_balanced", "Their charge is balanced"),
    _usually("largest_lasts", "The largest group lasts and is negative"),
    Claim("largest_valence", "Its mean valence", "moderate", -0.6, -0.1),
    Claim("largest_arousal", "Its mean arousal", "moderate", 0.3, 0.8),
)
CLAIMS = (*_FIRST, *(replace(claim, added=True) for claim in _ADDED))
CLAIM = {claim.key: claim for claim in CLAIMS}
COUNTS = CLAIMS[:6]
