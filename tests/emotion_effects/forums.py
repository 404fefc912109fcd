"""Made-up forums of two kinds, each with and without reply parents."""

from dataclasses import replace

import numpy as np
import pandas as pd

from emograph.history import History, with_optional
from emograph.sample import sample_forum


def without_parents(history):
    return replace(history, actions=history.actions.drop(columns="parent"))


def self_exciting(seed, contagion=0.0, ratio=1.0, actions=18_000, parents=False):
    """Threads that excite themselves, where mood comes from the previous comment by someone else.

    Threads differ widely in appeal, grim ones have more of it, and a few people write most.
    With `parents`, the log names the comment that caused each, and mood comes from that one.
    """
    rng = np.random.default_rng(seed)
    tones = np.linspace(-0.25, 0.3, 8)
    habits, zeal = rng.normal(0, 0.15, 1500), rng.pareto(1.5, 1500) + 0.2
    taste = zeal * np.exp(tones[:, None] * habits * 25)
    writers = [iter(rng.choice(1500, 2 * actions, p=odds / odds.sum())) for odds in taste]
    rows = []
    while len(rows) < actions:
        topic, began, first = rng.integers(8), rng.uniform(0, 90 * 24), len(rows)
        tone = tones[topic] + rng.normal(0, 0.1)
        drawn_in = rng.poisson(3.5 * np.exp(rng.normal(-1.5 * tone, 0.7)))
        due = [(began, -1), *((began + hours, first) for hours in rng.exponential(9, drawn_in))]
        while due:
            due.sort(reverse=True)
            at, cause = due.pop()
            if at > 90 * 24:
                break
            user = next(writers[topic])
            read = [cause] if parents and cause >= 0 else range(len(rows) - 1, first - 1, -1)
            heard = next((rows[row][3] for row in read if rows[row][1] != user), 0.0)
            valence = tone + habits[user] + contagion * heard + rng.normal(0, 0.28)
            replies = rng.poisson(0.3 * np.exp(-0.8 * tone) * (ratio if valence < 0 else 1))
            due += [(at + hours, len(rows)) for hours in rng.exponential(0.7, replies)]
            rows.append((at, user, first, np.clip(valence, -1, 1), cause))
    table = pd.DataFrame(rows, columns=["at", "user", "post", "valence", "cause"])
    table = table.sort_values("at", kind="stable")
    history = History.from_events(
        pd.Timestamp("2021-03-01") + pd.to_timedelta(np.round(table["at"] * 3600), "s"),
        table["user"],
        table["post"],
        opens=table["cause"] < 0,
        valence=table["valence"],
    )
    if not parents:
        return history
    named = {"parent": table.index.get_indexer(table["cause"])}
    return replace(history, actions=with_optional(history.actions, "actions", named))


def _sample(seed, contagion, ratio):
    return sample_forum(seed=seed, contagion=contagion, negative_replies=ratio).history


# Each takes a seed, a contagion and a reply ratio.
FORUMS = {
    "sample": _sample,
    "sample without parents": lambda *planted: without_parents(_sample(*planted)),
    "self-exciting": lambda *planted: self_exciting(*planted, parents=True),
    "self-exciting without parents": self_exciting,
}
