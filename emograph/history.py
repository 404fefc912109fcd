"""A history: the table of actions that a simulation and a real forum both come down to."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from emograph.arrays import Floats, Ints
from emograph.config import Config, Recipe
from emograph.durations import STEP
from emograph.errors import FileError, RunError

KINDS = pd.CategoricalDtype(["comment", "post"])
NO_EXPIRY = -1
NO_PARENT = -1
NO_POST = -1

_TEXT = pd.StringDtype("pyarrow")
# The columns that a table has only where its source gives them, in their order, with their types.
OPTIONAL_COLUMNS: dict[str, dict[str, Any]] = {
    "actions": {"parent": np.int32, "simulated": bool},
    "users": {"chance": np.float64, "expected": np.float64},
    "posts": {
        "title": _TEXT,
        "link": _TEXT,
        "keywords": _TEXT,
        "chance": np.float64,
        "expected": np.float64,
    },
}

Status = Literal["complete", "stopped", "runaway"]


def polarity(valence: ArrayLike, neutral_band: float) -> Floats:
    """+1 for a positive valence, -1 for a negative one, 0 in the neutral band, NaN if unknown."""
    values = np.asarray(valence, dtype=np.float64)
    return np.where(np.abs(values) < neutral_band, 0.0, np.sign(values))


@dataclass(frozen=True, eq=False)
class History:
    """Who acted on which post, when, and with what emotion. Treat its frames as read-only.

    Attributes:
        actions: One row per action, in time order: ``step``, ``at`` (UTC), ``user`` and ``post``
            (ids), ``kind`` (``post`` or ``comment``), ``arousal`` and ``valence`` (NaN where
            unknown), and ``hidden`` (taken down by moderation). Where the log has replies,
            ``parent`` is the row of the earlier action replied to, or -1. In a forecast,
            ``simulated`` marks the future.
        users: Indexed by id, from 0: ``name`` and ``bot``. Every user has an action. A forecast
            adds the ``chance`` of acting and the ``expected`` number of actions, over all its
            futures; both are NaN for simulated newcomers.
        posts: Indexed by id, from 0: ``name`` and ``expires``, the last step in which the post is
            open, or -1 where that is unknown. Every post has an action. A log may add ``title``,
            ``link`` and ``keywords`` (joined by spaces), each empty where a post has none. A
            forecast adds ``chance`` and ``expected``, as for users.
        start: The time at which step 0 begins.
        step: The last step; the history holds steps 0 to `step`.
        recipe: How a simulation was made; None for a real log.
        status: ``stopped`` if a simulation was interrupted, ``runaway`` if it hit its limit.
        unattributed: A log's rows whose author is deleted or missing, in time order: ``step``
            (which can lie outside 0 to `step`), ``at``, ``post`` (-1 if the thread has no row in
            `actions`), ``thread`` (its name), ``kind``, ``arousal`` and ``valence``.
        scorers: Where a log's ``valence`` and ``arousal`` came from, such as ``"VADER"``.
        origin: In a forecast, the moment at which the real past ends.
        about: In a forecast, the scenario in words.
    """

    actions: pd.DataFrame = field(repr=False)
    users: pd.DataFrame = field(repr=False)
    posts: pd.DataFrame = field(repr=False)
    start: pd.Timestamp
    step: int
    recipe: Recipe | None = field(default=None, repr=False)
    status: Status = "complete"
    unattributed: pd.DataFrame = field(default_factory=lambda: _none_unattributed(), repr=False)
    scorers: Mapping[str, str] = field(default_factory=dict, repr=False)
    origin: pd.Timestamp | None = field(default=None, repr=False)
    about: str = field(default="", repr=False)

    @classmethod
    def from_events(
        cls,
        at: ArrayLike,
        user: ArrayLike,
        post: ArrayLike,
        *,
        opens: ArrayLike = False,
        arousal: ArrayLike = np.nan,
        valence: ArrayLike = np.nan,
    ) -> Self:
        """A log's history from columns of times, user names and post names, in any order.

        Rows are sorted by time, ties keeping their order, and ids follow first appearance.
        Times without a zone are UTC. `opens` is true where the action opens its post.

        >>> History.from_events(["2020-01-01 10:07", "2020-01-01 10:01"], ["bo", "al"], ["p", "p"]
        ...     ).actions[["step", "user", "post"]].values.tolist()
        [[0, 0, 0], [1, 1, 0]]
        """
        times = pd.DatetimeIndex(pd.to_datetime(pd.Index(at), utc=True)).as_unit("us")  # type: ignore[arg-type]
        if times.empty or times.hasnans:
            raise FileError("A history needs at least one action, and a time for each.")
        order = np.argsort(times.tz_localize(None).to_numpy(), kind="stable")
        times = times[order]
        start = times[0].floor(pd.Timedelta(STEP))
        user_ids, user_names = _number(user, order)
        post_ids, post_names = _number(post, order)
        steps = np.asarray((times - start) // STEP)
        ordered = [
            np.broadcast_to(column, order.shape)[order] for column in (opens, arousal, valence)
        ]
        return cls(
            action_table(steps, times, user_ids, post_ids, *ordered),
            user_table(user_names),
            post_table(post_names),
            start,
            int(steps[-1]),
        )

    @property
    def kind(self) -> Literal["simulation", "log"]:
        return "log" if self.recipe is None else "simulation"

    @property
    def neutral_band(self) -> float:
        """An action whose valence is closer to 0 than this does not count in the charge."""
        return (self.recipe.config if self.recipe else Config()).neutral_band

    @cached_property
    def polarity(self) -> Floats:
        """Each action's +1, 0 or -1, and NaN where its valence is unknown. Charge is their sum."""
        return polarity(self.actions["valence"], self.neutral_band)

    @property
    def has_valence(self) -> bool:
        return bool(self.actions["valence"].notna().any())

    @property
    def has_arousal(self) -> bool:
        return bool(self.actions["arousal"].notna().any())

    def time_of(self, step: int) -> pd.Timestamp:
        """When a step begins."""
        return self.start + int(step) * STEP

    def newcomers(self) -> Ints:
        """The number of users whose first action lies in each of the steps 0 to `step`."""
        first = self.actions["step"].to_numpy()[~self.actions["user"].duplicated().to_numpy()]
        return np.bincount(first, minlength=self.step + 1)

    def links(self, first_step: int = 0, last_step: int | None = None) -> pd.DataFrame:
        """One row per user and post that met in these steps, both ends included.

        Columns: ``user``, ``post``, ``weight`` (actions), ``charge`` (NaN if no valence is known),
        ``first`` and ``last`` (times). Sorted by user, then post.
        """
        end = self.step if last_step is None else last_step
        rows = slice(*np.searchsorted(self.actions["step"].to_numpy(), [first_step, end + 1]))
        actions = self.actions.iloc[rows].assign(charge=self.polarity[rows])
        pairs = actions.groupby(["user", "post"])
        columns = {
            "weight": pairs.size(),
            "charge": pairs["charge"].sum(min_count=1),
            "first": pairs["at"].min(),
            "last": pairs["at"].max(),
        }
        return pd.DataFrame(columns).reset_index()

    def until(self, moment: pd.Timestamp) -> Self:
        """The history up to and including a moment, without the users and posts that came later.

        >>> both = History.from_events(["2020-01-01", "2020-01-03"], ["al", "bo"], ["p", "p"])
        >>> both.until(pd.Timestamp("2020-01-02", tz="UTC")).users["name"].tolist()
        ['al']
        """
        actions = self.actions.iloc[: int(self.actions["at"].searchsorted(moment, side="right"))]
        if actions.empty:
            raise RunError(f"The history has no action up to {moment:%Y-%m-%d %H:%M} UTC.")
        users, user = np.unique(actions["user"].to_numpy(), return_inverse=True)
        posts, post = np.unique(actions["post"].to_numpy(), return_inverse=True)
        others = self.unattributed[self.unattributed["at"] <= moment]
        renumbered = pd.Index(posts).get_indexer(pd.Index(others["post"])).astype(np.int32)
        return replace(
            self,
            actions=actions.assign(user=user.astype(np.int32), post=post.astype(np.int32)),
            users=self.users.iloc[users].set_axis(pd.RangeIndex(len(users), name="id")),
            posts=self.posts.iloc[posts].set_axis(pd.RangeIndex(len(posts), name="id")),
            step=int(actions["step"].iloc[-1]),
            unattributed=others.assign(post=renumbered),
        )

    def observed(self) -> Self:
        """The real past of a forecast. Any other history is returned as it is."""
        if self.origin is None:
            return self
        past = self.until(self.origin)
        forecast_only = ["chance", "expected"]
        return replace(
            past,
            actions=past.actions.drop(columns="simulated"),
            users=past.users.drop(columns=forecast_only, errors="ignore"),
            posts=past.posts.drop(columns=forecast_only, errors="ignore"),
            origin=None,
            about="",
        )

    def require_recipe(self) -> Recipe:
        if self.recipe is None:
            raise RunError(
                "This run is a real log, and only a simulation can be continued. "
                "`emograph fit` makes a config from a log."
            )
        return self.recipe


def _number(names: Any, order: Ints) -> tuple[Ints, Any]:
    ids, distinct = pd.Series(names).array.take(order).factorize()
    if ids.min() < 0:
        raise FileError("Every action needs a user and a post.")
    return ids, distinct


def action_table(
    step: ArrayLike,
    at: Any,
    user: ArrayLike,
    post: ArrayLike,
    opens: ArrayLike,
    arousal: ArrayLike,
    valence: ArrayLike,
    hidden: ArrayLike = False,
) -> pd.DataFrame:
    """`History.actions` from its columns, with the types that every history has."""
    steps = np.ascontiguousarray(step, dtype=np.int32)
    microseconds = np.asarray(at, dtype="datetime64[us]").view(np.int64)  # in UTC, without a copy
    columns = {
        "step": steps,
        "at": pd.Series(microseconds, dtype="datetime64[us, UTC]", copy=False),
        "user": np.ascontiguousarray(user, dtype=np.int32),
        "post": np.ascontiguousarray(post, dtype=np.int32),
        "kind": pd.Categorical.from_codes(np.asarray(opens, dtype=np.int8), dtype=KINDS),
        "arousal": np.ascontiguousarray(arousal, dtype=np.float64),
        "valence": np.ascontiguousarray(valence, dtype=np.float64),
        "hidden": np.full(len(steps), hidden, dtype=bool),
    }
    return pd.DataFrame(columns, copy=False)


def user_table(names: Any, bot: ArrayLike = False) -> pd.DataFrame:
    """`History.users` from the names in the order of their ids."""
    return _named(names, bot=np.full(len(names), bot, dtype=bool))


def post_table(names: Any, expires: ArrayLike = NO_EXPIRY) -> pd.DataFrame:
    """`History.posts` from the names in the order of their ids."""
    return _named(names, expires=np.full(len(names), expires, dtype=np.int32))


def unattributed_table(
    step: ArrayLike = (),
    at: Any = (),
    post: ArrayLike = (),
    thread: Any = (),
    opens: ArrayLike = (),
    arousal: ArrayLike = (),
    valence: ArrayLike = (),
) -> pd.DataFrame:
    """`History.unattributed` from its columns."""
    table = action_table(step, at, post, post, opens, arousal, valence)
    table.insert(4, "thread", pd.Series(thread, dtype=_TEXT).array)
    return table.drop(columns=["user", "hidden"])


_empty_unattributed = cache(unattributed_table)


def _none_unattributed() -> pd.DataFrame:
    return _empty_unattributed().copy()


def with_optional(table: pd.DataFrame, which: str, source: Any) -> pd.DataFrame:
    """The table ``actions``, ``users`` or ``posts``, with the optional columns that `source` has.

    >>> with_optional(post_table(["p"]), "posts", {"title": ["Hello"]}).values.tolist()
    [['p', -1, 'Hello']]
    """
    columns = {
        name: pd.Series(source[name]).astype(kind).array
        for name, kind in OPTIONAL_COLUMNS[which].items()
        if name in source
    }
    return table.assign(**columns) if columns else table


def _named(names: Any, **columns: Any) -> pd.DataFrame:
    texts = pd.Series(names).astype(_TEXT).array
    return pd.DataFrame({"name": texts, **columns}, pd.RangeIndex(len(texts), name="id"))
