"""The `Site` that interventions work on, over the stepper's arrays."""

import zlib
from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from emograph.arrays import Bools, Floats, Ints
from emograph.config import Config
from emograph.durations import LAST_STEP
from emograph.errors import ConfigError
from emograph.interventions.site import Actions, Posts
from emograph.model import phases
from emograph.model.groups import Groups
from emograph.model.network import SCALE
from emograph.model.randomness import WORD, key_for, words
from emograph.model.schedule import fill_calendar
from emograph.model.state import empty_world, laws_of, with_room

_EXTRA_IDENTITIES = 2**31  # users whom interventions add are numbered from here
_LASTING = WORD - 1  # a step that never comes


class SimulatedSite:
    """A simulation's state and laws. `interventions.Site` describes the methods that hooks call."""

    def __init__(self, config: Config, seed: int) -> None:
        self.world = empty_world()
        self.clock = self.world.clock[0]
        self.laws = laws_of(config, seed)
        self.config = config
        self.just_began = False
        self.closing: list[int] = []
        self.takedowns: defaultdict[int, list[int]] = defaultdict(list)  # by last visible step
        self._seed = seed
        self._config_from = 1
        self._groups = Groups(config)
        self._bots: dict[tuple[int, int], int] = {}
        self._extra_identity = _EXTRA_IDENTITIES
        self._hook = ""
        self._place = 0  # in the config, of the intervention being called
        self._stream = 0

    def reconfigure(self, config: Config) -> None:
        """Change the laws between two steps. What the old ones still owe is settled first."""
        fill_calendar(self.world, self.laws)
        everyone = np.arange(self.clock["users"], dtype=np.uint32)
        decays = self.laws.traits["decay"][self.world.users.group[everyone]]
        phases.catch_up(self.world, self.laws, everyone[decays != config.decay], self.step)
        self.world.users.group[everyone] = 0
        self._groups = Groups(config)
        self.config, self.laws = config, laws_of(config, self._seed)
        self._config_from = self.step + 1
        if self.laws.draws_once:
            self._note_the_exposed()

    def _note_the_exposed(self) -> None:
        """Work out who was exposed in the last step, which the old laws may not have noted."""
        world = self.world
        seen = world.actions[: self.clock["window_next"]]
        under_active = world.posts.state["row"][seen["post"]] > 0
        world.users.exposed_at[seen["user"][under_active]] = self.step + 1

    def make_room(self, newcomers: int, steps: int = 1) -> None:
        self.world = with_room(self.world, newcomers, steps)

    def intervene(self, hook: str) -> None:
        """Call this hook of every intervention that is at work."""
        self._hook = hook
        step = self.step
        alike: Counter[str] = Counter()
        for place, intervention in enumerate(self.config.interventions):
            # Its random numbers depend neither on its strength nor on the others listed.
            name = f"{intervention.kind} {intervention.start}"
            alike[name] += 1
            if max(intervention.start, 1) <= step <= intervention.last_step:
                self._stream = zlib.crc32(f"{name} {alike[name]}".encode()) | 2**31
                self._place = place
                self.just_began = step == max(intervention.start, self._config_from)
                getattr(intervention, hook)(self)

    def moderate(self) -> None:
        """Carry out the closures and takedowns that are due as a step ends."""
        posts, actions = self.world.posts.state, self.world.actions
        for post in self.closing:
            posts["expires"][post] = self.step
        self.closing = []
        for index in self.takedowns.pop(self.step, ()):
            action = actions[index]
            if action["visible"]:
                action["visible"] = False
                posts["actions"][action["post"]] -= 1
                posts["charge"][action["post"]] -= action["polarity"]

    @property
    def step(self) -> int:
        return int(self.clock["step"])

    @property
    def people(self) -> Ints:
        return np.flatnonzero(~self.world.users.state["bot"][: self.clock["users"]])

    @property
    def newcomers(self) -> Ints:
        users = np.arange(self.clock["first_user"], self.clock["users"])
        is_bot: Bools = self.world.users.state["bot"][users]
        return users[~is_bot]

    @property
    def prompted(self) -> Ints:
        self._only_in("prompted", "on_fields", "after_actions")
        return self.world.scratch.prompted[: self.clock["prompted"]].astype(np.int64)

    @property
    def actions(self) -> Actions:
        self._only_in("actions", "after_actions")
        rows = self.world.actions[self.clock["first_action"] : self.clock["actions"]]
        return Actions(
            rows["user"].copy(),
            rows["post"].copy(),
            rows["opens"].copy(),
            rows["arousal"].astype(np.float64),
            rows["valence"].astype(np.float64),
        )

    def open_posts(self, *, fresh_only: bool = False) -> Posts:
        first = self.clock["old"] if fresh_only else 0
        ids = self.world.posts.open[first : self.clock["open"]].astype(np.int64)
        state = self.world.posts.state
        return Posts(
            ids, self.step - state["created"][ids], state["actions"][ids], state["charge"][ids]
        )

    def random(self, numbers: ArrayLike, *, draw: int = 0) -> Floats:
        return self._uniform(self.step, numbers, draw)

    def user_random(self, users: ArrayLike, *, draw: int = 0, lasting: bool = False) -> Floats:
        identities = self.world.users.identity[self._ids(users, "users")]
        return self._uniform(_LASTING if lasting else self.step, identities, draw)

    luck, user_luck = random, user_random

    def add_newcomers(self, count: int) -> None:
        self._only_in("add_newcomers", "before_step")
        if count > 0:
            self.make_room(count)
            phases.admit(self.world, self.laws, self._extra_identity, int(count))
            self._extra_identity += int(count)

    def shift_emotions(self, users: ArrayLike, arousal: ArrayLike, valence: ArrayLike) -> None:
        self._only_in("shift_emotions", "before_step")
        ids = self._ids(users, "users")
        on_arousal, on_valence = _finite(arousal, len(ids)), _finite(valence, len(ids))
        moved = (on_arousal != 0) | (on_valence != 0)  # catching up would touch the last digit
        ids, state = ids[moved], self.world.users.state
        phases.catch_up(self.world, self.laws, ids, self.step - 1)
        state["arousal"][ids] = np.clip(state["arousal"][ids] + on_arousal[moved], 0, 1)
        state["valence"][ids] = np.clip(state["valence"][ids] + on_valence[moved], -1, 1)

    def set_parameters(self, users: ArrayLike, parameters: Mapping[str, float]) -> None:
        self._only_in("set_parameters", "before_step", "after_actions")
        ids, groups = self._ids(users, "users"), self.world.users.group
        before, which = np.unique(groups[ids], return_inverse=True)
        after = [self._groups.regrouped(int(each), self._place, parameters) for each in before]
        self.laws = self.laws._replace(traits=self._groups.traits)
        group, decays = np.array(after, groups.dtype)[which], self.laws.traits["decay"]
        through = self.step if self._hook == "after_actions" else self.step - 1
        phases.catch_up(self.world, self.laws, ids[decays[groups[ids]] != decays[group]], through)
        groups[ids] = group

    def rank(self, prominence: ArrayLike) -> None:
        self._only_in("rank", "before_step")
        reach = self.world.posts.reach[self.clock["old"] : self.clock["open"]]
        values = np.maximum(_finite(prominence, len(reach)), 0)
        np.cumsum(0.5 + np.rint(values * SCALE) / SCALE, out=reach)

    def shift_fields(self, arousal: ArrayLike, valence: ArrayLike) -> None:
        self._only_in("shift_fields", "on_fields")
        fields = self.world.scratch.fields[: self.clock["prompted"]]
        fields[:, 0] += _finite(arousal, len(fields))
        fields[:, 1] += _finite(valence, len(fields))

    def comment_as_bot(self, bot: int, post: int, arousal: float, valence: float) -> None:
        self._only_in("comment_as_bot", "after_actions")
        if not (0 <= arousal <= 1 and -1 <= valence <= 1):
            raise ConfigError(f"A bot's emotion ({arousal}, {valence}) is out of range.")
        posts = self.world.posts.state
        if not 0 <= post < self.clock["posts"] or posts["expires"][post] < self.step:
            raise ConfigError(f"A bot cannot comment on post {post}, which is not open.")
        self.make_room(1)
        user = self._bots.setdefault((self._stream, bot), int(self.clock["users"]))
        if user == self.clock["users"]:
            self.world.users.state["bot"][user] = True
            self.world.users.identity[user] = WORD - len(self._bots)
            self.clock["users"] += 1
        action = (user, int(post), False, float(arousal), float(valence))
        phases.write(self.world.clock, self.world.actions, self.laws.neutral_band, *action)

    def hide(self, which: Bools, delay: int = 0) -> None:
        self._only_in("hide", "after_actions")
        chosen = np.arange(self.clock["first_action"], self.clock["actions"])[which]
        if len(chosen):
            self.world.actions["hidden"][chosen] = True
            self.takedowns[self.step + max(delay, 0)].extend(chosen.tolist())

    def mute(self, users: ArrayLike, steps: int) -> None:
        self._only_in("mute", "after_actions")
        ids, muted = self._ids(users, "users"), self.world.users.state["muted_through"]
        muted[ids] = np.maximum(muted[ids], self.step + min(steps, LAST_STEP))

    def close(self, posts: ArrayLike) -> None:
        self._only_in("close", "after_actions")
        ids, expires = self._ids(posts, "posts"), self.world.posts.state["expires"]
        ids = ids[expires[ids] > self.step]
        is_new = ids >= self.clock["first_post"]
        expires[ids[is_new]] = self.step
        self.closing = sorted({*self.closing, *ids[~is_new].tolist()})

    def _uniform(self, step: int, numbers: ArrayLike, draw: int) -> Floats:
        return words(key_for(self._seed, self._stream, draw), step, numbers)[0] / float(WORD)

    def _ids(self, ids: ArrayLike, of: str) -> Ints:
        """Checked here, since compiled code does not check its indices."""
        values = np.atleast_1d(np.asarray(ids))
        if len(values) and not (
            values.dtype.kind in "iu" and values.min() >= 0 and values.max() < self.clock[of]
        ):
            raise ConfigError(f"An intervention named {of} that do not exist. Pass their ids.")
        return values.astype(np.uint32)

    def _only_in(self, name: str, *hooks: str) -> None:
        if self._hook not in hooks:
            raise ConfigError(f"site.{name} works in {' and '.join(hooks)}, not in {self._hook}.")


def _finite(values: ArrayLike, count: int) -> Any:
    numbers = np.asarray(values, dtype=np.float64)
    if numbers.shape not in ((), (count,)) or not np.isfinite(numbers).all():
        raise ConfigError(f"An intervention must give one finite number, or {count} of them.")
    return numbers if numbers.ndim else np.full(count, numbers)
