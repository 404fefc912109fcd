"""Running futures from a fitted past."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from emograph.arrays import Bools, Floats, Ints, Records
from emograph.errors import RunError
from emograph.twin import world as arrays
from emograph.twin.influence import Influence
from emograph.twin.kernels import BOT, CHILD_KINDS, FIRST_SLOW, NEWCOMER, RATES, RETURN
from emograph.twin.level import Level
from emograph.twin.likelihood import Weights
from emograph.twin.mood import Mood
from emograph.twin.past import NONE, Chain, Past, day_of
from emograph.twin.simulation import unfold
from emograph.twin.world import ACTIONS, NEVER, POSTS, QUEUED, USERS, WAITING, Fitted, Trace, World

MOST_ACTIONS = 5_000_000  # expected in one future
_RESIDUALS = 4096
_MATCHING_ROUNDS = 3
_MATCHED_ACTIONS = 12_000  # simulated in each
_UNPAIRED = Trace.empty(0)


@dataclass(frozen=True, eq=False)
class Scenario:
    """Measures as rows of `world.RULE`, and some values of `world.SETTINGS`."""

    rules: Records = field(default_factory=lambda: np.zeros(0, arrays.RULE))
    suspended: Bools = field(default_factory=lambda: np.zeros((0, 0), bool))
    settings: dict[str, float | tuple[float, float]] = field(default_factory=dict)


class Future(NamedTuple):
    """The actions of one future, with those that a measure prevented.

    Attributes:
        actions: Rows of `world.ACTION`. Parents count from the start of the past.
        user, post: Known ones keep their ids. Then come bots, and then new ones.
        bots: The number of bots.
        blocked: The actions that a measure stopped as they were about to be written.
        moderated: The comments hidden, pauses imposed, threads closed and greetings written.
    """

    actions: Records
    user: Ints
    post: Ints
    opens: Bools
    bots: int
    blocked: int
    moderated: int
    trace: Trace

    @property
    def written(self) -> Bools:
        state = self.actions["state"]
        return np.asarray((state == arrays.WRITTEN) | (state == arrays.UNNOTICED))


class Start:
    """All that the futures of one horizon have in common. Threads may share it."""

    def __init__(
        self,
        past: Past,
        weights: Weights,
        moods: tuple[Mood, Mood],
        influence: Influence,
        days: float,
    ) -> None:
        self.past, self.moods, self.influence, self.days = past, moods, influence, days
        origin = day_of(past.origin)
        hour_days = np.unique(np.r_[0, np.arange(-origin * 24 % 1, 24 * days + 1) / 24].round(9))
        hours = past.clock.read(origin + hour_days) - past.clock.read(origin)
        self.horizon = float(np.interp(days, hour_days, hours))
        self.level = Level.of(past, weights, self.horizon)
        require_room(self.level.actions)
        children = weights.children() * self.level.damping
        self.fitted = Fitted(
            children.cumsum(axis=2),
            *(weights.who.cumsum(), weights.where.cumsum(), weights.opening, hours, hour_days),
            _by_emotion([mood.spreads for mood in moods], 3),
            _by_emotion([mood.residuals for mood in moods], _RESIDUALS),
            *(_by_emotion([getattr(it, name) for it in moods], 0) for name in ("sums", "values")),
        )
        self.kinds = children.cumsum(axis=1) / (children.sum(axis=1, keepdims=True) + 1e-300)
        self.returns = float(weights.returns[0] * len(past.chain.made) * self.level.tempo)
        self.firsts = np.array([past.since(20 / rate) for rate in RATES])
        unborn = []
        for kernel, rate in enumerate(RATES):
            rows = slice(self.firsts[kernel], None)
            each = children[:, :, kernel].sum(axis=1) * -np.expm1(-rate * self.horizon)
            each *= self.level.tempo if kernel >= FIRST_SLOW else 1
            unborn.append(each.take(past.types[rows]) * np.exp(rate * past.chain.time[rows]))
        self.offsets = np.cumsum([0, *map(len, unborn)])
        self.unborn = np.cumsum(np.concatenate([*unborn, [0]]))

    def first_actions(self, seed: list[int], number: int, rules: Records) -> tuple[Floats, Records]:
        """The times and causes of the actions that need no simulated parent."""
        rng = np.random.default_rng([*seed, number])
        factor, newcomers = (float(each[0]) for each in self.level.draw(np.array([number])))
        points = np.sort(rng.random(rng.poisson(factor * self.unborn[-1]))) * self.unborn[-1]
        places = np.searchsorted(self.unborn, points, side="right")
        kernel = np.searchsorted(self.offsets, places, side="right") - 1
        parent = places - self.offsets[kernel] + self.firsts[kernel]
        shares = self.kinds[self.past.types[parent], : CHILD_KINDS - 1, kernel]
        cause = (rng.random((len(parent), 1)) > shares).sum(axis=1)
        within = np.expm1(-RATES * self.horizon)[kernel]
        times = [-np.log1p(rng.random(len(parent)) * within) / RATES[kernel]]
        children = [_children(rng, len(parent), parent, cause, kernel)]
        for cause, rate in ((NEWCOMER, newcomers), (RETURN, factor * self.returns)):
            times.append(rng.random(rng.poisson(rate * self.horizon)) * self.horizon)
            children.append(_children(rng, len(times[-1]), NONE, cause, NONE))
        for place, rule in enumerate(rules):
            if rule["kind"] in (arrays.BOTS, arrays.SURGE):
                own = np.random.default_rng([*seed, number, place + 1, 1])
                first, last = rule["start"], min(rule["end"], self.days)
                days = own.uniform(first, last, own.poisson(rule["rate"] * (last - first)))
                times.append(np.interp(days, self.fitted.hour_days, self.fitted.hours))
                cause = BOT if rule["kind"] == arrays.BOTS else NEWCOMER
                children.append(_children(own, len(days), NONE, cause, place))
        return np.concatenate(times), np.concatenate(children, dtype=arrays.CHILD)


class Runner:
    """Runs futures one after another in arrays of its own, so each thread needs one."""

    def __init__(self, start: Start, *, paired: bool = False) -> None:
        self.start, self.paired = start, paired
        self._allocate(int(3 * start.level.actions) + 1000, bots=0)

    def run(
        self, seed: list[int], number: int, scenario: Scenario, base: Trace = _UNPAIRED
    ) -> Future:
        """The same whatever ran before. `number` picks the level, and 0 is the middle one.

        A paired runner takes the trace of the same future without measures as `base`.
        """
        times, children = self.start.first_actions(seed, number, scenario.rules)
        bots = int(scenario.rules["bots"].sum())
        if 2 * len(times) > self.room or bots > self.bots:
            self._allocate(max(4 * len(times), self.room), bots)
        while not unfold(world := self._reset(seed, number, scenario, times, children, base)):
            if self.room > 100 * (len(times) + self.start.level.actions) + 10_000:
                raise RunError(
                    "A simulated future ran away, with a hundred times the actions expected. "
                    "Try a shorter period with --for, or a weaker measure."
                )
            self._allocate(3 * self.room, bots)
        rows, chain = slice(len(self.start.past.days), world.tally[ACTIONS]), world.chain
        return Future(
            world.actions[rows].copy(),
            chain.user[rows].copy(),
            chain.post[rows].copy(),
            opens=chain.place[rows] == 0,
            bots=bots,
            blocked=int(world.tally[arrays.BLOCKED]),
            moderated=int(world.tally[arrays.MODERATED]),
            trace=world.trace,
        )

    def match_moods(self, seed: list[int], scenario: Scenario) -> None:
        """Make this scenario's emotions as common as they are in the real log.

        Where negative comments draw more replies, grim threads grow. The real log shows that
        already, so left alone the simulation would count it twice.
        """
        start = self.start
        futures = int(np.clip(_MATCHED_ACTIONS / (start.level.actions + 1), 1, 20))
        for attempt in range(_MATCHING_ROUNDS if start.moods[0].known else 0):
            trials = (self.run([*seed, attempt, it], 0, scenario) for it in range(futures))
            seen = np.concatenate([it.actions["sum"][it.written] for it in trials])
            if len(seen) >= start.fitted.sums.shape[1]:
                ranks = np.linspace(0, 1, start.fitted.sums.shape[1] + 1)[1:]
                sums = np.ascontiguousarray(np.quantile(seen, ranks, axis=0).T, dtype=np.float64)
                start.fitted = start.fitted._replace(sums=sums)

    def _allocate(self, room: int, bots: int) -> None:
        past, self.room, self.bots = self.start.past, room, bots
        known, history = past.chain, past.history
        sizes = (len(known.time) + room, len(known.made) + bots + room, len(known.latest) + room)
        self.chain = Chain.empty(*sizes)
        for own, original in zip(self.chain, known, strict=True):
            own[..., : original.shape[-1]] = original
        self.actions, self.users, self.posts = (
            np.zeros(size, kind)
            for size, kind in zip(sizes, (arrays.ACTION, arrays.USER, arrays.POST), strict=True)
        )
        self.queued, self.waiting = np.zeros(room, arrays.CHILD), np.zeros(room + 1, arrays.WAIT)
        real = self.actions[: len(known.time)]
        real["day"], real["hidden_from"] = past.days - day_of(past.origin), NEVER
        real["passed_on"] = history.actions[["valence", "arousal"]].to_numpy()
        users, posts = self.users[: len(known.made)], self.posts[: len(known.latest)]
        users["muted_until"], posts["closed_from"] = -NEVER, NEVER
        posts["opened"][known.post[past.opens]] = real["day"][past.opens]
        posts["first"][known.post[past.opens]] = np.flatnonzero(past.opens)
        posts["actions"] = np.bincount(known.post)
        posts["charge"] = np.bincount(known.post, np.nan_to_num(history.polarity))
        for emotion, mood in enumerate(self.start.moods):
            if mood.known:
                users["habit"][:, emotion], posts["tone"][:, emotion] = mood.habits, mood.tones
        self.known_users, self.known_posts = (each.view(np.uint8).copy() for each in (users, posts))

    def _reset(
        self,
        seed: list[int],
        number: int,
        scenario: Scenario,
        times: Floats,
        children: Records,
        base: Trace,
    ) -> World:
        start, known, chain = self.start, self.start.past.chain, self.chain
        users, posts, bots = len(known.made), len(known.latest), scenario.rules["bots"].sum()
        self.users[:users].view(np.uint8)[:] = self.known_users
        self.posts[:posts].view(np.uint8)[:] = self.known_posts
        self.users[users : users + bots] = ((0, 0), -NEVER, 1, arrays.WRITTEN, True)
        chain.made[:users], chain.made[users : users + bots] = known.made, 0
        chain.latest[:posts], chain.fading[:] = known.latest, known.fading

        order = np.argsort(times)  # a sorted list is a heap
        self.queued[: len(order)] = children
        self.waiting["time"][: len(order)], self.waiting["child"][: len(order)] = (
            times[order],
            order,
        )
        tally = np.zeros(arrays.COUNTERS, np.int64)
        counts = (len(known.time), users + bots, posts, len(order), len(order))
        tally[[ACTIONS, USERS, POSTS, WAITING, QUEUED]] = counts

        drift = np.random.default_rng([*seed, number, 0, 2]).normal(size=2) * (number > 0)
        values = {
            "horizon": start.horizon,
            "contagion": start.influence.usual_contagion,
            "neutral_band": start.past.history.neutral_band,
            "known_users": users,
            "known_actions": len(known.time),
            "replies": 1,
            "shock_fade": 1,
            "mean": start.fitted.values.mean(axis=1),
            "drift": drift * start.fitted.spreads[:, 2],
        }
        settings = np.zeros(1, arrays.SETTINGS)
        for name, value in (values | scenario.settings).items():
            settings[name] = value
        return World(
            start.fitted,
            settings,
            scenario.rules,
            scenario.suspended,
            chain,
            self.actions,
            self.users,
            self.posts,
            self.queued,
            self.waiting,
            tally,
            Trace.empty(self.room) if self.paired else _UNPAIRED,
            base,
        )


def require_room(actions: float) -> None:
    if actions > MOST_ACTIONS:
        raise RunError(
            f"One future would hold about {actions:,.0f} actions, and the limit is "
            f"{MOST_ACTIONS:,}. Choose a shorter period with --for, or a weaker measure."
        )


def _children(
    rng: np.random.Generator, count: int, parent: Ints | int, cause: Ints | int, detail: Ints | int
) -> Records:
    children = np.empty(count, arrays.CHILD)
    children["key"] = rng.integers(2**64, size=count, dtype=np.uint64)
    children["parent"], children["cause"], children["detail"] = parent, cause, detail
    return children


def _by_emotion(rows: list[Floats], width: int) -> Floats:
    """A row per emotion, repeated to one width, by default the longer's. NaN if it is empty."""
    width = width or max(1, *map(len, rows))
    return np.stack([np.resize(row if len(row) else [np.nan], width) for row in rows])
