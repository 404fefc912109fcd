"""The `Site` that interventions work on, over the stepper's arrays."""

import zlib
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from emograph.arrays import Bools, Floats, Ints
from emograph.config import Config
from emograph.durations import LAST_STEP
from emograph.errors import ConfigError
from emograph.interventions import Group, Intervention
from emograph.interventions.site import Actions, Posts
from emograph.model import phases
from emograph.model.groups import Groups
from emograph.model.network import SCALE
from emograph.model.randomness import LASTING, WORD, key_for, words
from emograph.model.schedule import fill_calendar
from emograph.model.state import constants_of, empty_world, moved, with_room
from emograph.model.steps import Phase
from emograph.model.takedowns import enqueue, take_down

HOOKS = {
    Phase.BEFORE_STEP: "before_step",
    Phase.ON_FIELDS: "on_fields",
    Phase.AFTER_ACTIONS: "after_actions",
}


class AtWork(NamedTuple):
    intervention: Intervention
    place: int  # in the config
    stream: int  # of random numbers


class SimulatedSite:
    """A simulation's state and constants. `interventions.Site` describes what hooks call.

    Attributes:
        at_work: The interventions of the steps that `look_ahead` last covered.
        bots: Each bot's user id, by its intervention's stream and its own number.
        closing: The earlier posts that close as this step ends.
        takedowns: The queue that `takedowns.py` describes.
    """

    def __init__(self, config: Config, seed: int) -> None:
        self.world = empty_world()
        self.clock = self.world.clock[0]
        self.constants = constants_of(config, seed)
        self.config = config
        self.seed = seed
        self.just_began = False
        self.at_work: list[AtWork] = []
        self.bots: dict[tuple[int, int], int] = {}
        self.closing: list[int] = []
        self.takedowns = np.zeros(1, np.int64)
        self._config_from = 1
        self._groups = Groups(config)
        self._hook = ""
        self._place = self._stream = 0  # of the intervention being called

    def reconfigure(self, config: Config) -> None:
        """Change the config between two steps. Delays and decay so far follow the old one."""
        fill_calendar(self.world, self.constants)
        everyone = np.arange(self.clock["users"], dtype=np.uint32)
        decays = self.constants.traits["decay"][self.world.users.group[everyone]]
        self._catch_up(everyone[decays != config.decay], self.step)
        self.world.users.group[everyone] = 0
        self._groups = Groups(config)
        self.config, self.constants = config, constants_of(config, self.seed)
        self._config_from = self.step + 1
        if self.constants.draws_once:
            self._note_the_exposed()

    def _note_the_exposed(self) -> None:
        """Work out who was exposed in the last step, which the old config may not have noted."""
        world = self.world
        seen = world.actions[: self.clock["window_next"]]
        under_active = world.posts.state["row"][seen["post"]] > 0
        world.users.exposed_at[seen["user"][under_active]] = self.step + 1

    def make_room(self, newcomers: int, steps: int = 1) -> None:
        self.world = with_room(self.world, newcomers, steps)

    def make_room_for_takedowns(self, count: int) -> None:
        in_use = int(self.takedowns[0]) + 1
        if len(self.takedowns) < in_use + count:
            self.takedowns = moved(self.takedowns, 2 * (in_use + count), in_use)

    def look_ahead(self) -> int:
        """List who is `at_work` in the next step, and return the last step for which that holds."""
        step, last = self.step + 1, LAST_STEP
        self.at_work = []
        alike: Counter[str] = Counter()
        for place, each in enumerate(self.config.interventions):
            # Its random numbers depend neither on its strength nor on the others listed.
            name = f"{each.kind} {each.start}"
            alike[name] += 1
            if step < each.first_step:
                last = min(last, each.first_step - 1)
            elif step <= each.last_step:
                stream = zlib.crc32(f"{name} {alike[name]}".encode()) | 2**31
                self.at_work.append(AtWork(each, place, stream))
                last = min(last, each.last_step - isinstance(each, Group))
        return step if self.regroups_everyone() else last

    def regroups_everyone(self) -> bool:
        """Whether a group begins or ends in the next step, which is then taken by itself."""
        return any(
            isinstance(each, Group) and self.step + 1 in (self._first_step(each), each.last_step)
            for each, _, _ in self.at_work
        )

    def regrouped(self, group: int, place: int, parameters: Mapping[str, float]) -> int:
        """As `Groups.regrouped`, and the constants learn of any new group."""
        number = self._groups.regrouped(group, place, parameters)
        self.constants = self.constants._replace(traits=self._groups.traits)
        return number

    def phases_with_work(self) -> list[Phase]:
        """Those in which `intervene` has something to do."""
        hooked = [
            phase
            for phase, hook in HOOKS.items()
            for each, _, _ in self.at_work
            if getattr(type(each), hook) is not getattr(Intervention, hook)
        ]
        return [*hooked, Phase.MODERATE] if hooked or self.takedowns[0] else []

    def intervene(self, phase: Phase) -> None:
        """Call the phase's hook of every intervention that is at work, or moderate."""
        if phase == Phase.MODERATE:
            posts = self.world.posts.state
            posts["expires"][self.closing], self.closing = self.step, []
            if self.takedowns[0]:
                take_down(self.takedowns, self.world.clock, self.world.actions, posts)
            return
        self._hook = HOOKS[phase]
        for intervention, place, stream in self.at_work:
            self._place, self._stream = place, stream
            self.just_began = self.step == self._first_step(intervention)
            getattr(intervention, self._hook)(self)

    def _first_step(self, intervention: Intervention) -> int:
        return max(intervention.start, self._config_from)

    def _catch_up(self, ids: Ints, through: int) -> None:
        users = self.world.users
        phases.catch_up(users.state, users.group, self.constants.traits, ids, through)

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
        return self._uniform(LASTING if lasting else self.step, identities, draw)

    luck, user_luck = random, user_random

    def add_newcomers(self, count: int) -> None:
        self._only_in("add_newcomers", "before_step")
        if count > 0:
            self.make_room(count)
            phases.add_newcomers(self.world, self.constants, int(count))

    def shift_emotions(self, users: ArrayLike, arousal: ArrayLike, valence: ArrayLike) -> None:
        self._only_in("shift_emotions", "before_step")
        ids = self._ids(users, "users")
        on_arousal, on_valence = _finite(arousal, len(ids)), _finite(valence, len(ids))
        shifted = (on_arousal != 0) | (on_valence != 0)  # catching up would touch the last digit
        ids, state = ids[shifted], self.world.users.state
        self._catch_up(ids, self.step - 1)
        state["arousal"][ids] = np.clip(state["arousal"][ids] + on_arousal[shifted], 0, 1)
        state["valence"][ids] = np.clip(state["valence"][ids] + on_valence[shifted], -1, 1)

    def set_parameters(self, users: ArrayLike, parameters: Mapping[str, float]) -> None:
        self._only_in("set_parameters", "before_step", "after_actions")
        ids, groups = self._ids(users, "users"), self.world.users.group
        before, which = np.unique(groups[ids], return_inverse=True)
        after = [self.regrouped(int(each), self._place, parameters) for each in before]
        group, decays = np.array(after, groups.dtype)[which], self.constants.traits["decay"]
        through = self.step if self._hook == "after_actions" else self.step - 1
        self._catch_up(ids[decays[groups[ids]] != decays[group]], through)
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
        if (user := self.bots.get((self._stream, bot))) is None:
            users = self.world.users
            user = phases.add_bot(self.world.clock, users.state, users.identity)
            self.bots[self._stream, bot] = user
        action = (user, int(post), False, float(arousal), float(valence))
        phases.write(self.world.clock, self.world.actions, self.constants.neutral_band, *action)

    def hide(self, which: Bools, delay: int = 0) -> None:
        self._only_in("hide", "after_actions")
        chosen = np.arange(self.clock["first_action"], self.clock["actions"])[which]
        self.world.actions["hidden"][chosen] = True
        self.make_room_for_takedowns(len(chosen))
        for action in chosen.tolist():
            enqueue(self.takedowns, self.step + int(min(max(delay, 0), LAST_STEP)), action)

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
        return words(key_for(self.seed, self._stream, draw), step, numbers)[0] / float(WORD)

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
