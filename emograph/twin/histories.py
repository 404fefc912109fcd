"""The real past and one simulated future as one history."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import count, islice

import numpy as np
import pandas as pd

from emograph.arrays import Ints
from emograph.durations import STEP
from emograph.history import NO_PARENT, History, action_table, post_table, user_table, with_optional
from emograph.twin.futures import Future, Start
from emograph.twin.past import DAY


def joined(start: Start, future: Future, about: str) -> History:
    """The future's actions are marked ``simulated``. Prevented ones are left out."""
    past, origin, written = start.past.history, start.past.origin, future.written
    rows = future.actions[written]
    offsets = np.maximum(np.ceil(rows["day"] * 86_400e6), 1).astype("timedelta64[us]")
    at = origin.tz_localize(None).to_datetime64() + offsets
    user, new_users = _numbered(future.user[written], len(past.users))
    post, new_posts = _numbered(future.post[written], len(past.posts))
    # A log that does not mark openings gets none.
    opens = future.opens[written] & (past.actions["kind"] == "post").any()
    steps = (at - past.start.tz_localize(None).to_datetime64()) // np.timedelta64(STEP)
    hidden = rows["hidden_from"] < start.days
    valence, arousal = rows["emotion"].T
    added = action_table(steps, at, user, post, opens, arousal, valence, hidden)
    if "parent" in past.actions:
        known = len(past.actions)
        places = np.where(written, known + np.cumsum(written) - 1, NO_PARENT)
        added["parent"] = np.r_[np.arange(known), places, NO_PARENT][rows["parent"]].astype("i4")
    actions = pd.concat([past.actions, added], ignore_index=True)
    actions["simulated"] = actions.index >= len(past.actions)

    bots = new_users < len(past.users) + future.bots
    people = _unused("simulated user", past.users["name"], len(new_users))
    threads = post_table(_unused("simulated thread", past.posts["name"], len(new_posts)))
    untitled = {name: "" for name in ("title", "link", "keywords") if name in past.posts}
    return replace(
        past,
        actions=actions,
        users=_stacked(past.users, user_table(people, bots), "users"),
        posts=_stacked(past.posts, threads.assign(**untitled), "posts"),
        step=max(int((origin + start.days * DAY - past.start) // STEP), *steps[-1:].tolist(), 0),
        recipe=None,
        status="complete",
        origin=origin,
        about=about,
    )


def _numbered(ids: Ints, known: int) -> tuple[Ints, Ints]:
    """Ids with the new ones in order of appearance, and what those were before."""
    ids, is_new = ids.copy(), ids >= known
    order, originals = pd.factorize(ids[is_new])
    ids[is_new] = known + order
    return ids, originals


def _unused(stem: str, taken: Iterable[str], number: int) -> list[str]:
    taken = {name for name in taken if name.startswith(stem)}
    names = (f"{stem} {each}" for each in count(1))
    return list(islice((name for name in names if name not in taken), number))


def _stacked(known: pd.DataFrame, new: pd.DataFrame, which: str) -> pd.DataFrame:
    table = pd.concat([known, new], ignore_index=True).rename_axis("id")
    return with_optional(table, which, table)
