"""The stepper: one set of rules, on whichever network it is given."""

from typing import NamedTuple, Self

import numpy as np
import pandas as pd
import pyarrow as pa

from emograph.arrays import Floats, Ints
from emograph.config import Recipe
from emograph.durations import LAST_STEP, STEP
from emograph.errors import ConfigError, RunError
from emograph.history import History, action_table, post_table, user_table
from emograph.interventions.base import check_kinds
from emograph.model import phases
from emograph.model.arrivals import arrival_counts, check_arrivals_reach
from emograph.model.memory import MemoryNetwork
from emograph.model.network import Network, StepRecord, Window
from emograph.model.planning import can_compile, take_planned_steps
from emograph.model.site import SimulatedSite
from emograph.model.steps import STOPPED, Phase, phase_set, take_steps

_LONGEST_STRETCH = 1024  # compiled code does not notice Ctrl-C
_ROOM_AHEAD = 4 * _LONGEST_STRETCH  # steps; growing the arrays means copying them
_RECENT_ACTIONS = 1000
_NETWORK_PHASES = (Phase.FIND_EXPOSED, Phase.ADD_UP, Phase.RECORD)
_NO_LINKS = MemoryNetwork().links


class Progress(NamedTuple):
    """Where a simulation stands. `mood` is the mean valence of the latest 1,000 actions."""

    step: int
    users: int
    posts: int
    actions: int
    mood: float

    def __str__(self) -> str:
        counts = f"{self.users:,} users · {self.posts:,} posts"
        return f"step {self.step:,} · {counts} · mood {self.mood:+.2f}"


class Stepper:
    """Takes a recipe's steps, in memory unless it is given another network.

    Args:
        recipe: The seed and the configs.
        network: What holds the links, finds who is exposed and adds up their sums.

    >>> from emograph.config import Config
    >>> stepper = Stepper(Recipe(Config(), seed=1))
    >>> stepper.advance(0)
    >>> len(stepper.history().posts)
    10
    """

    def __init__(self, recipe: Recipe, network: Network | None = None) -> None:
        for config in (recipe.config, *(earlier for _, earlier in recipe.earlier)):
            check_kinds(config.interventions)
        self.recipe = recipe
        self.network = MemoryNetwork() if network is None else network
        self.runaway = False
        self._site = SimulatedSite(recipe.config_at(0), recipe.seed)
        self._arrivals: Ints = np.zeros(0, np.int64)

    @classmethod
    def replaying(cls, history: History, recipe: Recipe, at: int) -> Self:
        """A stepper in the state that `history` had after step `at`, to go on with `recipe`.

        A recipe decides everything, so its steps are simply taken again in memory. That needs no
        checkpoint and works for any step.
        """
        if not 0 <= at <= history.step:
            raise RunError(f"The run holds steps 0 to {history.step}, and no step {at}.")
        stepper = cls(recipe)
        stepper.advance(at)
        if (step := _first_difference(history, stepper.history(), at)) is not None:
            raise RunError(
                f"From step {step} on, the stored actions are not those that the run's config and "
                "seed give: its data or an intervention's code was changed. Branch from an "
                "earlier step, or start a new run."
            )
        return stepper

    @property
    def step(self) -> int:
        """The last whole step, or -1 before the first."""
        return int(self._site.clock["finished"])

    @property
    def actions(self) -> int:
        """The number of actions in all whole steps."""
        return int(self._site.clock["first_action"])

    def switch_to(self, network: Network) -> None:
        """Go on with a network that already holds the steps so far."""
        self.network = network

    def check_reach(self, until: int) -> None:
        """Refuse now a run that could not get to step `until`."""
        if not 0 <= until <= LAST_STEP:
            raise ConfigError(f"The last step must be from 0 to {LAST_STEP:,}, not {until}.")
        if until > self.step:
            check_arrivals_reach(self.recipe.config_at(until).arrivals, until)

    def advance(self, until: int) -> None:
        """Take all steps through `until`, or set `runaway` and stop before a too busy one."""
        self.check_reach(until)
        site = self._site
        if site.step != self.step and not self.runaway:
            raise RunError("This stepper was interrupted within a step. Resume from its history.")
        while self.step < until and not self.runaway:
            step = self.step + 1
            if (config := self.recipe.config_at(step)) is not site.config:
                site.reconfigure(config)
                self._arrivals = self._arrivals[:0]
            ends = (end for end, _ in self.recipe.earlier if end >= step)
            arrivals = self._arrivals_through(min([until, *ends]))
            ahead = arrivals[step : step + _ROOM_AHEAD]
            site.make_room(int(ahead.sum()), len(ahead))
            self._take_steps(arrivals[: min(step + _LONGEST_STRETCH, site.look_ahead()) + 1])
            self.runaway = site.step != self.step

    def _take_steps(self, arrivals: Ints) -> None:
        """Take some or all of the steps through the last of `arrivals`."""
        site, network = self._site, self.network
        in_memory = network if isinstance(network, MemoryNetwork) else None
        if in_memory and can_compile(site):
            take_planned_steps(site, in_memory, arrivals)
            return
        left = phase_set(*site.phases_with_work(), *(() if in_memory else _NETWORK_PHASES))
        while True:
            links = in_memory.links_for(site.world) if in_memory else _NO_LINKS
            phase = take_steps(site.world, site.constants, links, arrivals, 0, left)
            if phase == STOPPED:
                return
            if phase in _NETWORK_PHASES:
                self._ask_network(Phase(phase))
            else:
                site.intervene(Phase(phase))

    def _ask_network(self, phase: Phase) -> None:
        now, posts, scratch = self._site.clock, self._site.world.posts, self._site.world.scratch
        window = Window(posts.active[: now["active"]], posts.terms[: now["active"]])
        if phase == Phase.RECORD:
            self.network.record(self._record())
        elif now["step"] and phase == Phase.FIND_EXPOSED:
            exposed = self._known_users(self.network.exposed(window))
            scratch.exposed[: len(exposed)], now["exposed"] = exposed, len(exposed)
        elif now["step"]:
            sums = self.network.sums(window, scratch.prompted[: now["prompted"]])
            scratch.sums[: now["prompted"]] = np.reshape(sums, (-1, 6))

    def _known_users(self, users: Ints | list[int]) -> Ints:
        ids = np.array(users, np.uint32)
        known = self._site.clock["first_user"]
        # Compiled code checks no index, and a database can be edited.
        if len(ids) > known or (len(ids) and ids.max() >= known):
            raise RunError("The network has users that this run did not create. Start a new run.")
        return ids

    def _arrivals_through(self, last: int) -> Ints:
        """Newcomers by step, from step 0."""
        if len(self._arrivals) <= last:
            arrivals = self._site.config.arrivals
            # Ahead of need, since a caller may ask for one step at a time.
            ahead = len(arrivals.counts) if arrivals.kind == "series" else 2 * len(self._arrivals)
            counts = arrival_counts(arrivals, self.recipe.seed, max(last, ahead))
            self._arrivals = np.append(phases.FOUNDERS, counts)
        return self._arrivals[: last + 1]

    def _record(self) -> StepRecord:
        world, now = self._site.world, self._site.clock
        actions = world.actions[now["first_action"] : now["actions"]]
        return StepRecord(
            step=int(now["step"]),
            first_action=int(now["first_action"]),
            user=actions["user"],
            post=actions["post"],
            opens=actions["opens"],
            arousal=actions["arousal"].astype(np.float64),
            valence=actions["valence"].astype(np.float64),
            polarity=actions["polarity"],
            hidden=actions["hidden"],
            new_users=np.arange(now["first_user"], now["users"]),
            new_user_is_bot=world.users.state["bot"][now["first_user"] : now["users"]],
            new_posts=np.arange(now["first_post"], now["posts"]),
            new_post_expires=world.posts.state["expires"][now["first_post"] : now["posts"]],
            closed_posts=np.array(self._site.closing, np.int64),
        )

    def emotions(self, users: Ints) -> tuple[Floats, Floats]:
        """These users' arousal and valence after the last step; NaN for those yet to arrive."""
        world, arrived = self._site.world, users < self._site.clock["first_user"]
        known = np.where(arrived, users, 0)
        state = world.users.state[known]
        decay = self._site.constants.traits["decay"][world.users.group[known]]
        kept = np.where(arrived, (1 - decay) ** (self.step - state["updated"]), np.nan)
        return state["arousal"] * kept, state["valence"] * kept

    def exposed_counts(self) -> Ints:
        """For each whole step, from step 0, the number of users linked to an active post."""
        return self._site.world.exposed[: self.step + 1].astype(np.int64)

    def progress(self) -> Progress:
        """The counts and the mood after the last whole step."""
        now = self._site.clock
        recent = self._site.world.actions["valence"][: now["first_action"]][-_RECENT_ACTIONS:]
        counts = int(now["first_user"]), int(now["first_post"]), self.actions
        return Progress(max(self.step, 0), *counts, float(recent.mean()) if len(recent) else 0.0)

    def status_line(self) -> str:
        """`progress` as one line of text."""
        return str(self.progress())

    def history(self) -> History:
        """All whole steps so far."""
        world, now = self._site.world, self._site.clock
        actions = world.actions[: now["first_action"]]
        users, posts = (
            world.users.state[: now["first_user"]],
            world.posts.state[: now["first_post"]],
        )
        start = pd.Timestamp(self.recipe.config.start)
        times = start.to_datetime64() + np.arange(self.step + 1) * np.timedelta64(STEP, "us")
        at = times[actions["step"]]
        columns = ("user", "post", "opens", "arousal", "valence", "hidden")
        return History(
            action_table(actions["step"], at, *(actions[name] for name in columns)),
            user_table(_numerals(len(users)), users["bot"]),
            post_table(_numerals(len(posts)), posts["expires"]),
            start,
            self.step,
            self.recipe,
            "runaway" if self.runaway else "complete",
        )


def _numerals(count: int) -> pd.api.extensions.ExtensionArray:
    return pd.arrays.ArrowStringArray(pa.array(np.arange(count)).cast(pa.large_string()))


def _first_difference(stored: History, replayed: History, through: int) -> int | None:
    """The first step, up to `through`, in which the two have different actions."""
    columns = ["step", "user", "post", "arousal", "valence", "hidden"]
    ours = stored.actions.loc[stored.actions["step"] <= through, columns].to_numpy(np.float64)
    theirs = replayed.actions[columns].to_numpy(np.float64)
    shared = min(len(ours), len(theirs))
    row = min([shared, *np.flatnonzero((ours[:shared] != theirs[:shared]).any(axis=1))[:1]])
    return min((int(table[row, 0]) for table in (ours, theirs) if row < len(table)), default=None)
