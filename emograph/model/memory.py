"""The network of users and posts, in arrays."""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint32, uint64

from emograph.arrays import Ints, Records
from emograph.model.compiled import compiled
from emograph.model.network import StepRecord, Window
from emograph.model.state import World, grown, moved

_FIRST_ROOM = 4
# A thread moves to twice the room when full, so all its places together hold under 4 per action.
_POOL_PER_ACTION = 4
_THREAD = np.dtype([("start", "u8"), ("length", "u8"), ("room", "u8")])
_TALLY = np.dtype([(name, "u8") for name in ("pool", "visits", "visits_before", "number")])
_LAST_NUMBER = 2**32 - 1


class Links(NamedTuple):
    """Each post's authors, side by side in one pool. A link of weight w is there w times.

    Finding the exposed visits every link under an active post. The visits are numbered, and each
    user's are chained, so that the few users whose sums are wanted need no second search.
    """

    tally: Records  # the pool's used length; all visits; the visit numbers before and after a step
    threads: Records  # by post
    pool: Ints
    trail: Ints  # the step's visits: the post's row in the window << 32 | the user's visit before
    last_visit: Ints  # by user


@compiled
def find_exposed(links: Links, posts: Ints, found: Ints) -> Any:
    """List the users of these posts in `found`, which needs one spare entry, and count them."""
    tally, pool, trail, last_visit = links.tally[0], links.pool, links.trail, links.last_visit
    if tally.number + tally.pool > _LAST_NUMBER:
        for user in range(len(last_visit)):
            last_visit[user] = 0
        tally.number = 0
    before = tally.number
    visits = count = uint64(0)
    for row in range(len(posts)):
        thread = links.threads[posts[row]]
        for place in range(thread.start, thread.start + thread.length):
            user = pool[place]
            earlier = last_visit[user]
            trail[visits] = uint64(row << 32) | earlier
            visits += uint64(1)
            last_visit[user] = before + visits
            found[count] = user  # kept only if the count moves on: no branch to mispredict
            count += uint64(earlier <= before)
    tally.visits += visits
    tally.visits_before, tally.number = before, before + visits
    return np.int64(count)


@compiled
def add_up(links: Links, terms: Ints, users: Ints, sums: Ints) -> None:
    """Put each user's six sums in `sums`, from the links that `find_exposed` visited last."""
    before = links.tally[0].visits_before
    for index in range(len(users)):
        for column in range(6):
            sums[index, column] = 0
        number = links.last_visit[users[index]]
        while number > before:
            visit = links.trail[number - before - uint64(1)]
            for column in range(6):
                sums[index, column] += terms[visit >> uint64(32), column]
            number = uint32(visit)


@compiled
def add_links(links: Links, users: Any, posts: Any) -> None:
    tally, pool = links.tally[0], links.pool
    for index in range(len(users)):
        thread = links.threads[posts[index]]
        if thread.length == thread.room:
            for offset in range(thread.length):
                pool[tally.pool + offset] = pool[thread.start + offset]
            thread.start = tally.pool
            thread.room = max(thread.room + thread.room, uint64(_FIRST_ROOM))
            tally.pool += thread.room
        pool[thread.start + thread.length] = users[index]
        thread.length += uint64(1)


class MemoryNetwork:
    """A `Network` in arrays."""

    def __init__(self) -> None:
        ids = np.zeros(0, uint32)
        tally, threads, trail = np.zeros(1, _TALLY), np.zeros(0, _THREAD), np.zeros(0, uint64)
        self.links = Links(tally, threads, ids, trail, ids)

    @property
    def visits(self) -> int:
        """The links under active posts, added up over all steps: the measure of a run's work."""
        return int(self.links.tally["visits"][0])

    def reserve(self, *, users: int = 0, posts: int = 0, actions: int = 0) -> None:
        links = self.links
        if len(links.last_visit) < users:
            room = max(users, 2 * len(links.last_visit))
            links = links._replace(last_visit=grown(links.last_visit, room))
        if len(links.threads) < posts:
            links = links._replace(threads=grown(links.threads, max(posts, 2 * len(links.threads))))
        if len(links.trail) < actions:
            room = max(actions, 2 * len(links.trail))
            pool = moved(links.pool, _POOL_PER_ACTION * room, int(links.tally["pool"][0]))
            links = links._replace(pool=pool, trail=moved(links.trail, room, 0))
        self.links = links

    def links_for(self, world: World) -> Links:
        """The links, with room for all that the world has room for."""
        self.reserve(
            users=len(world.users.state), posts=len(world.posts.state), actions=len(world.actions)
        )
        return self.links

    def exposed(self, window: Window) -> Ints:
        found = np.empty(len(self.links.last_visit) + 1, uint32)
        return found[: find_exposed(self.links, np.asarray(window.posts, uint32), found)]

    def sums(self, window: Window, users: Ints) -> Ints:
        self.reserve(users=int(users.max(initial=0)) + 1)
        sums = np.empty((len(users), 6), np.int64)
        add_up(self.links, np.asarray(window.terms, np.int64), np.asarray(users, uint32), sums)
        return sums

    def record(self, step: StepRecord) -> None:
        self.reserve(
            users=int(step.new_users[-1]) + 1 if len(step.new_users) else 0,
            posts=int(step.new_posts[-1]) + 1 if len(step.new_posts) else 0,
            actions=step.first_action + len(step.user),
        )
        add_links(self.links, np.ascontiguousarray(step.user), np.ascontiguousarray(step.post))
