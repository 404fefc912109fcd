"""Three active posts and three users, with fields and new emotions worked out beforehand."""

import numpy as np
import pytest

from emograph.config import Config
from emograph.model import rules
from emograph.model.network import SCALE, StepRecord, Window

WINDOW_ACTIONS = {
    0: [(0.75, -0.5), (0.5, -0.25), (0.25, 0.5), (0.875, -0.75)],
    1: [(0.375, 0.75)],
    2: [(0.25, -0.75), (0.5, 0), (0.125, -0.25), (0.25, -0.5)],
}
# Users 0 and 1 acted twice on post 0 and once on post 1. User 2 is only on post 3, which is quiet.
LINKS = [(0, 0), (0, 0), (0, 1), (1, 0), (1, 0), (1, 1), (2, 3), (3, 2)]
EXPOSED = [0, 1, 3]
# By user: a, v; then ha, hma, hv, hmv, new a, new v.
CASES = [
    ((0.75, -0.5), (0.57955, 0.43056, 0.04762, -0.07143, 0.91806, -0.47262)),
    ((0.125, 0.0), (0.56944, 0.43056, -0.23810, -0.35714, 0.80320, -0.38095)),
    ((0.25, 0.5), (0, 0.43056, 0, -0.64286, 0.37878, 0.25000)),
]


def window():
    terms = []
    for actions in WINDOW_ACTIONS.values():
        a, v = np.array(actions).T
        total, mood, n = a.sum() * SCALE, v.mean() * SCALE, len(actions)
        terms.append([total, total * mood, n, n * mood, (v > 0).sum(), (v < 0).sum()])
    return Window(np.array(list(WINDOW_ACTIONS)), np.array(terms, dtype=np.int64))


def links_as_step_0():
    user, post = np.array(LINKS).T
    opens = np.zeros(len(LINKS), bool)
    opens[np.unique(post, return_index=True)[1]] = True
    return StepRecord(
        step=0,
        first_action=0,
        user=user,
        post=post,
        opens=opens,
        arousal=np.full(len(LINKS), 0.5),
        valence=np.zeros(len(LINKS)),
        polarity=np.zeros(len(LINKS), np.int8),
        hidden=np.zeros(len(LINKS), bool),
        new_users=np.arange(4),
        new_user_is_bot=np.zeros(4, bool),
        new_posts=np.arange(4),
        new_post_expires=np.full(4, 100),
        closed_posts=np.zeros(0, np.int64),
    )


def check_fields(network):
    """Check all that follows from a network that holds the example's links."""
    config, active = Config(), window()
    assert sorted(network.exposed(active)) == EXPOSED
    site = active.terms.sum(axis=0)
    for sums, ((a, v), expected) in zip(network.sums(active, np.arange(3)), CASES, strict=True):
        own = np.array(sums, dtype=np.int64)
        ha, hma = rules.arousal_field(own, v), rules.arousal_field(site, 0.0)
        hv, hmv = (rules.valence_field(each, v, config.contrast) for each in (own, site))
        q = config.mean_field
        new_a = rules.arousal_map(a, ha + q * hma, config.decay, config.d1, config.d2)
        new_v = rules.valence_map(v, hv + q * hmv, config.decay, config.c1, config.c2)
        assert (ha, hma, hv, hmv, new_a, new_v) == pytest.approx(expected, abs=6e-6)
