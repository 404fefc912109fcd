"""Histories whose communities are known."""

import numpy as np
import pandas as pd
from scipy.special import comb

from emograph.history import History

START = pd.Timestamp("2020-01-01")


def log(*actions):
    """A history from texts such as "ap": user a acts on post p. Each argument is one day."""
    rows = [(day, *pair) for day, text in enumerate(actions) for pair in text.split()]
    days, users, posts = zip(*rows, strict=True)
    return History.from_events(START + pd.to_timedelta(days, unit="D"), users, posts)


def planted(*days, actions=12, noise=0.05, seed=0, posts=None):
    """Each day is an array of each user's group, or -1 for a user who stays away.

    A group has fresh posts every day, by default one for four members. User n is named "n", and a
    post "group/day/number". Group 0 is negative and agitated, and all others are positive and calm.
    """
    rng = np.random.default_rng(seed)
    frames = []
    for day, groups in enumerate(days):
        user = np.repeat(np.flatnonzero(groups >= 0), actions)
        own = groups[user]
        visited = np.where(rng.random(len(user)) < noise, rng.permutation(own), own)
        counts = np.bincount(groups[groups >= 0])[visited] // 4
        number = rng.integers(np.full_like(counts, posts) if posts else counts)
        minutes = 1440 * day + rng.integers(1440, size=len(user))
        minutes[0] = 1440 * day
        post = [f"{group}/{day}/{n}" for group, n in zip(visited, number, strict=True)]
        frames.append(pd.DataFrame({"at": minutes, "user": user, "post": post, "cross": own == 0}))
    rows = pd.concat(frames)
    return History.from_events(
        START + pd.to_timedelta(rows["at"], unit="min"),
        rows["user"].astype(str),
        rows["post"],
        valence=np.where(rows["cross"], -0.5, 0.25),
        arousal=np.where(rows["cross"], 0.75, 0.25),
    )


def of_sizes(*sizes):
    return np.repeat(np.arange(len(sizes)), sizes)


def recovery(history, analysis, groups):
    """The adjusted Rand index between the members' communities and their planted groups."""
    users, posts = history.users["name"], history.posts["name"]
    truth = [
        groups[int(users[id])] if kind == "user" else int(posts[id].split("/")[0])
        for kind, id in zip(analysis.members["kind"], analysis.members["id"], strict=True)
    ]
    table = pd.crosstab(np.array(truth), analysis.members["community"].to_numpy()).to_numpy()
    both, rows, columns = (comb(n, 2).sum() for n in (table, table.sum(1), table.sum(0)))
    chance = rows * columns / comb(table.sum(), 2)
    return (both - chance) / ((rows + columns) / 2 - chance)
