"""The network in arrays, and whole stretches of steps on it without a return to Python."""

from typing import Any, NamedTuple

import numpy as np
from numpy import uint32, uint64

from emograph.arrays import Ints, Records
from emograph.model import phases
from emograph.model.compiled import compiled
from emograph.model.network import StepRecord, Window
from emograph.model.schedule import prompt
from emograph.model.state import Laws, World, grown

_FIRST_ROOM = 4
# A thread moves to twice the room when full, so all its places together hold under 4 per action.
_POOL_PER_ACTION = 4
_THREAD = np.dtype([("start", "u8"), ("length", "u8"), ("room", "u8")])
_TALLY = np.dtype([("pool", "u8"), ("visits", "u8")])


class Links(NamedTuple):
    """Each post's authors, side by side in one pool. A link of weight w is there w times."""

    tally: Records  # how much of the pool is taken, and how many links `exposed` has visited
    threads: Records  # by post
    pool: Ints
    marks: Ints  # by user; all 0 between calls
    found: Ints
    sums: Ints


@compiled
def _find_exposed(links: Links, posts: Ints) -> int:
    marks, found = links.marks, links.found
    count = uint64(0)
    for row in range(len(posts)):
        thread = links.threads[posts[row]]
        links.tally[0].visits += thread.length
        for place in range(thread.start, thread.start + thread.length):
            user = links.pool[place]
            found[count] = user  # kept only if the count moves on: no branch to mispredict
            count += uint64(marks[user] == 0)
            marks[user] = 1
    for index in range(count):
        marks[found[index]] = 0
    return np.int64(count)  # type: ignore[return-value]


@compiled
def _add_up(links: Links, posts: Ints, terms: Ints, users: Ints) -> None:
    marks, sums = links.marks, links.sums
    for index in range(len(users)):
        marks[users[index]] = index + 1
        for column in range(6):
            sums[index, column] = 0
    for row in range(len(posts)):
        thread = links.threads[posts[row]]
        for place in range(thread.start, thread.start + thread.length):
            mark = marks[links.pool[place]]
            if mark:
                for column in range(6):
                    sums[uint32(mark - 1), column] += terms[row, column]
    for index in range(len(users)):
        marks[users[index]] = 0


@compiled
def _link(links: Links, users: Any, posts: Any) -> None:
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


@compiled
def take_steps(world: World, laws: Laws, links: Links, arrivals: Ints) -> None:
    """A step for each entry of `arrivals`, as `Stepper` takes one with no intervention at work.

    Returns early when the arrays may be too small for the next step, or in a runaway step.
    """
    now, posts = world.clock[0], world.posts
    for index in range(len(arrivals)):
        everyone = now.users + arrivals[index]
        if (
            everyone > len(world.users.state)
            or now.posts + everyone > len(posts.state)
            or now.actions + 2 * everyone > len(world.actions)
        ):
            return
        phases.begin(world, laws, arrivals[index])
        active = posts.active[: now.active]
        prompt(world, laws, links.found[: _find_exposed(links, active)])
        _add_up(links, active, posts.terms, world.scratch.prompted[: now.prompted])
        phases.perceive(world, laws, links.sums)
        phases.act(world, laws)
        if now.actions - now.first_action > laws.most_actions:
            return
        written = world.actions[now.first_action : now.actions]
        _link(links, written.user, written.post)
        phases.finish(world)


class MemoryNetwork:
    """A `Network` in arrays."""

    def __init__(self) -> None:
        ids = np.zeros(0, uint32)
        sums = np.zeros((0, 6), np.int64)
        self.links = Links(np.zeros(1, _TALLY), np.zeros(0, _THREAD), ids, ids, ids, sums)

    @property
    def visits(self) -> int:
        """The links under active posts, added up over all steps: the measure of a run's work."""
        return int(self.links.tally["visits"][0])

    def reserve(self, *, users: int = 0, posts: int = 0, actions: int = 0) -> None:
        links = self.links
        if len(links.marks) <= users:
            marks, found, sums = (grown(array, 2 * users + 1, 0) for array in links[-3:])
            links = links._replace(marks=marks, found=found, sums=sums)
        if len(links.threads) < posts:
            in_use = int(np.count_nonzero(links.threads["room"]))
            links = links._replace(threads=grown(links.threads, 2 * posts, in_use))
        if len(links.pool) < (room := _POOL_PER_ACTION * actions):
            links = links._replace(pool=grown(links.pool, 2 * room, int(links.tally["pool"][0])))
        self.links = links

    def exposed(self, window: Window) -> Ints:
        return self.links.found[: _find_exposed(self.links, np.asarray(window.posts, uint32))]

    def sums(self, window: Window, users: Ints) -> Ints:
        self.reserve(users=int(users.max(initial=0)) + 1)
        posts, terms = np.asarray(window.posts, uint32), np.asarray(window.terms, np.int64)
        _add_up(self.links, posts, terms, np.asarray(users, uint32))
        return self.links.sums[: len(users)]

    def record(self, step: StepRecord) -> None:
        self.reserve(
            users=int(step.new_users[-1]) + 1 if len(step.new_users) else 0,
            posts=int(step.new_posts[-1]) + 1 if len(step.new_posts) else 0,
            actions=step.first_action + len(step.user),
        )
        _link(self.links, np.ascontiguousarray(step.user), np.ascontiguousarray(step.post))
