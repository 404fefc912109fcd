"""A what-if beside the truth, on made-up forums where comments can really be hidden."""

import numpy as np

import emograph
from benchmarks.measure import Result
from emograph.sample import Future, Hiding

PLANTED = {"contagion": 0.15, "negative_replies": 1.8}
ORIGIN_DAY = 92  # of 120
FORUMS = 10
TRUE_FUTURES = 24


def true_change(seed):
    def actions(future, hiding):
        forum = emograph.sample_forum(
            seed=seed, future=Future(ORIGIN_DAY, future, hiding), **PLANTED
        )
        return (forum.history.actions["at"] > forum.moment(ORIGIN_DAY)).sum()

    hiding = Hiding(share=0.8, below=-0.5, hours=1)
    return np.mean([actions(it, hiding) - actions(it, None) for it in range(TRUE_FUTURES)])


def said_change(seed):
    forum = emograph.sample_forum(seed=seed, **PLANTED)
    origin = forum.moment(ORIGIN_DAY)
    result = emograph.what_if(forum, "hide share=0.8 delay=1h", origin=origin, robustness=False)
    return result.differences.set_index("outcome").loc["actions", ["difference", "low", "high"]]


def measure():
    true = np.array([true_change(seed) for seed in range(FORUMS)])
    said, low, high = np.array([said_change(seed) for seed in range(FORUMS)], dtype=float).T
    detail = (
        f"{said.mean():.0f} / {true.mean():.0f}; single forums: {np.sort(said / true).round(2)}"
    )
    yield Result(
        "Change in actions / the true one", said.mean() / true.mean(), "x", 0.75, 1.25, detail
    )
    covered = np.sum((low <= true) & (true <= high))
    detail = f"on average from {low.mean():.0f} to {high.mean():.0f}"
    yield Result("Intervals that cover the truth", covered, "of 10", at_least=8, detail=detail)
