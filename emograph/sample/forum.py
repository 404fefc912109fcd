"""A made-up forum, as a history or as the table that a site would export."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from emograph.arrays import Ints
from emograph.errors import ConfigError
from emograph.history import NO_PARENT, History, with_optional
from emograph.sample.clock import BEGINS, to_calendar
from emograph.sample.settings import Future, Settings
from emograph.sample.site import simulate
from emograph.sample.texts import texts, titles
from emograph.sample.topics import TOPICS


@dataclass(frozen=True, eq=False)
class SampleForum:
    """A made-up forum. Every function that takes a history takes it too.

    Attributes:
        history: Its actions with their true valence, an arousal, reply parents and titles.
        topics: The name of each thread's topic, in the order of `history.posts`.
    """

    settings: Settings
    _actions: pd.DataFrame = field(repr=False)

    @cached_property
    def history(self) -> History:
        actions = self._actions
        seconds = np.ceil(to_calendar(actions["at"]) * 86_400).astype("timedelta64[s]")
        noise = np.random.default_rng([self.settings.seed, 4]).normal(0, 0.12, len(actions))
        valence = actions["valence"].to_numpy()
        history = History.from_events(
            BEGINS + seconds,
            "made-up-user-" + pd.Series(actions["user"].factorize()[0] + 1).astype(str),
            "made-up-thread-" + (actions["thread"] + 1).astype(str),
            opens=actions["parent"] == NO_PARENT,
            arousal=np.round(0.3 + 0.5 * np.abs(valence) - 0.1 * valence + noise, 3).clip(0, 1),
            valence=valence,
        )
        named = {"title": titles(self._thread_topics, self.settings.seed)}
        return replace(
            history,
            actions=with_optional(
                history.actions.assign(hidden=actions["hidden"]), "actions", actions
            ),
            posts=with_optional(history.posts, "posts", named),
            scorers={"valence": "made up", "arousal": "made up"},
        )

    @property
    def topics(self) -> list[str]:
        return [TOPICS[topic].name for topic in self._thread_topics]

    @property
    def _thread_topics(self) -> Ints:
        return self._actions.drop_duplicates("thread")["topic"].to_numpy()

    def moment(self, day: float) -> pd.Timestamp:
        """The time so many days after the forum began."""
        return pd.Timestamp(BEGINS, tz="UTC") + pd.Timedelta(days=day)

    def frame(self, *, valence: bool = False) -> pd.DataFrame:
        """The forum as a site would export it, for `read_log`.

        Args:
            valence: Add the true valence as a column, so that no text needs scoring.

        Returns:
            A row per action, with ``id``, ``parent_id``, ``thread``, ``kind``, ``author``,
            ``created_at``, ``title`` (of opening posts) and ``text``.
        """
        history = self.history
        actions, opens = history.actions, history.actions["parent"] == NO_PARENT
        posts = history.posts.take(actions["post"].to_numpy()).reset_index()
        true_valence = actions["valence"].to_numpy()
        columns = {
            "id": actions.index + 1,
            "parent_id": (actions["parent"] + 1).astype("Int64").mask(opens),
            "thread": posts["name"],
            "kind": actions["kind"].astype(str),
            "author": history.users["name"].array.take(actions["user"].to_numpy()),
            "created_at": actions["at"],
            "title": posts["title"].where(opens, ""),
            "text": texts(self._actions["topic"].to_numpy(), true_valence, self.settings.seed),
        }
        return pd.DataFrame(columns | ({"valence": true_valence} if valence else {}))


def sample_forum(
    actions: int = 18_000,
    *,
    days: float = 120,
    seed: int = 0,
    contagion: float = 0.0,
    negative_replies: float = 1.0,
    newcomer_return: float = 0.0,
    half_life: float = math.inf,
    future: Future | None = None,
) -> SampleForum:
    """Make up a forum in which the effects of emotion are known. By default there are none.

    It has six topics, a daily and a weekly rhythm, newcomers and people who drift away. Each
    writer has a usual mood, grumpy people seek grim topics, and grim topics are busier, so plain
    estimates find effects that are not there.

    Args:
        actions: About how many posts and comments it has.
        days: How long it runs, from Monday, 1 January 2024.
        seed: The same seed gives the same forum.
        contagion: The share of an action's valence that carries into a reply.
        negative_replies: The replies that a negative comment draws, over those of another.
        newcomer_return: What a negative first reply adds to a newcomer's chance of coming back.
        half_life: For a fading site, the days in which arrivals and visits each halve.
        future: Continue differently from some day on, perhaps with comments hidden.

    Returns:
        The forum, with `history` and `frame()`.

    >>> forum = sample_forum(500, contagion=0.15)
    >>> forum.history.users["name"][0], len(set(forum.topics))
    ('made-up-user-1', 6)
    """
    settings = Settings(
        actions, days, seed, contagion, negative_replies, newcomer_return, half_life
    )
    if future is not None and not 0 <= future.day <= days:
        raise ConfigError(f"A future cannot begin on day {future.day:g} of {days:g}.")
    return SampleForum(settings, simulate(settings, future))
