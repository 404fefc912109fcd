"""The twin's process again, slowly and from an empty site, with none of its code."""

import heapq

import numpy as np
import pandas as pd

from emograph import History

MEANS = np.array([5 / 1440, 1 / 24, 0.4, 3, 20, 150])


def known_log(weights, *, days, newcomers, opening, seed):
    """`weights` has six for each of habit, follow-up, reply and passer-by."""
    rng = np.random.default_rng(seed)
    due = [(time, "new", -1) for time in np.sort(rng.uniform(0, days, newcomers * days))]
    times, users, posts, threads = np.zeros(10**6), [], [], {}

    def recent(now, mean):
        first = np.searchsorted(times[: len(users)], times[len(users) - 1] - 8 * mean)
        totals = np.cumsum(np.exp((times[first : len(users)] - now) / mean))
        return first + np.searchsorted(totals, rng.random() * totals[-1])

    def others(row):
        return [users[it] for it in threads[posts[row]] if it < row and users[it] != users[row]]

    while due and due[0][0] < days:
        now, kind, parent = heapq.heappop(due)
        row = len(users)
        if kind == "reply":
            user = rng.choice(others(parent))
        elif kind == "passer-by":
            user = users[recent(now, 3)]
        else:
            user = row if kind == "new" else users[parent]
        if kind in ("new", "habit"):
            post = row if not row or rng.random() < opening else posts[recent(now, 0.4)]
        else:
            post = posts[parent]
        times[row] = now
        users.append(user)
        posts.append(post)
        threads.setdefault(post, []).append(row)
        for child, means in weights.items():
            delays = rng.exponential(np.repeat(MEANS, rng.poisson(means)))
            for delay in delays if child != "reply" or others(row) else ():
                heapq.heappush(due, (now + delay, child, row))
    at = pd.Timestamp("2024-01-01") + pd.to_timedelta(times[: len(users)], "D")
    return History.from_events(at, users, posts)
