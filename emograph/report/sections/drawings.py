"""Two drawings of the network: around its most popular posts, and as it grows."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from emograph import analysis
from emograph.arrays import Bools, Floats
from emograph.communities.topics import first_text
from emograph.history import History
from emograph.report.colours import INK, MUTED, NEGATIVE, NEUTRAL, POSITIVE, POSTS, USERS
from emograph.report.figure import Axis, Figure, Labels, Line, Mark, Panel, Points
from emograph.report.study import Study
from emograph.report.wording import counted, shortened, signed

_MOST_USERS = 900
_MOST_FRAMES = 24
_MOST_LINKS_PER_FRAME = 500
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))
_HUBS = np.array([-1.15 + 0.55j, 1.15 + 0.55j, -0.95j])  # places are complex numbers


def popular_figure(history: History) -> Figure:
    links = analysis.around_popular_posts(history)
    posts, users = _totals(links, "post"), _totals(links, "user")
    everyone = len(users)
    users = users.sample(min(everyone, _MOST_USERS), random_state=0)
    links = links[links["user"].isin(users.index)]
    posts["place"] = _HUBS[: len(posts)]
    users = users.sort_values(["charge", "weight"], kind="stable")
    users["place"] = _clusters(links, posts).reindex(users.index)
    for centre, members in users.groupby("place", sort=False).groups.items():
        # A sunflower's spiral fills a disc evenly. A post keeps the middle of its own disc.
        rank = np.arange(len(members)) + (len(users) / 60 + 0.5) * (centre in _HUBS)
        spiral = np.sqrt(rank / max(len(users), 30)) * np.exp(1j * _GOLDEN_ANGLE * rank)
        users.loc[members, "place"] += 0.72 * spiral
    places = posts["place"].to_numpy()
    smallest = 2.5 if len(users) > 300 else 5
    marks = [
        *_links(history, links, users, posts, opacity=0.14 if len(links) > 150 else 0.4),
        *_nodes(history, users, "user", np.minimum(smallest + 1.5 * np.sqrt(users["weight"]), 11)),
        *_nodes(history, posts, "post", np.full(len(posts), 22)),
        Labels("", places.real, places.imag, list("123")[: len(posts)], colour="#ffffff"),
    ]
    caption = (
        "Squares are the posts, numbered by rank, and circles their users. Those who acted on one "
        f"of them surround it; those who acted on several lie in between. {_key(history)}"
    )
    if {"title", "keywords"} & set(history.posts.columns):
        for number, title in enumerate(_captions(history, posts), 1):
            caption += f" Post {number} is “{shortened(title)}”."
    if everyone > len(users):
        caption += f" A random {len(users):,} of the {everyone:,} users are shown."
    axis = Axis("", hidden=True)
    panel = Panel(axis, axis, marks, square=True, height=520)
    return Figure("popular-posts", "Around the most popular posts", caption, [panel])


def _clusters(links: pd.DataFrame, posts: pd.DataFrame) -> "pd.Series[complex]":
    """For each user, the middle of their posts. Those of two posts move outwards."""
    ends = links["post"].map(posts["place"]).groupby(links["user"])
    middle = _HUBS.mean()
    away = (ends.sum() / ends.size() - middle) * np.where(ends.size() == 2, 1.5, 1)
    return pd.Series(middle + away, dtype=complex)


def growth_figure(study: Study) -> Figure:
    history, width = study.history, study.round_width(_MOST_FRAMES)
    links = analysis.growing_network(history, width=width)
    # The single step by which a run overhangs its last day joins that day.
    periods = max(1, -(-history.step // width))
    links["period"] = links["period"].clip(upper=periods - 1)
    places = _ring(history, links)
    largest = {side: _totals(links, side)["weight"].max() for side in places}
    marks: list[Mark] = []
    for period in range(periods):
        so_far = links[links["period"] <= period]
        users, posts = (_totals(so_far, side).assign(place=places[side]) for side in places)
        now = so_far[so_far["period"] == period].nlargest(_MOST_LINKS_PER_FRAME, "weight")
        shown, later = range(period, period + 1), range(period + 1, periods)
        marks += _links(history, now, users, posts, opacity=0.45, frames=shown)
        if later:
            marks.insert(0, _strokes("", MUTED, now, users, posts, opacity=0.07, frames=later))
        for side, nodes, room in (("user", users, 9), ("post", posts, 18)):
            size = 3.5 + room * np.sqrt(nodes["weight"] / largest[side])
            marks += _nodes(history, nodes, side, size, frames=shown)
    frames = [study.period(first, width) for first in range(0, periods * width, width)]
    if history.origin is not None:
        ends = (history.time_of((period + 1) * width) for period in range(periods))
        frames = [
            f"{frame} (forecast)" if end > history.origin else frame
            for frame, end in zip(frames, ends, strict=True)
        ]
    caption = (
        "Each period's busiest posts are squares on a ring, clockwise from the top in order of "
        "age. Their busiest users are circles inside, near the posts that they use. Nodes grow "
        "with their actions so far. Strong lines are the links used in the period shown, and "
        f"faint ones earlier links. {_key(history)}"
    )
    axis = Axis("", hidden=True, limits=(-1.07, 1.07))
    panel = Panel(axis, axis, marks, height=500, frames=frames)
    return Figure("growth", "The network as it grows", caption, [panel])


def _ring(history: History, links: pd.DataFrame) -> dict[str, "pd.Series[complex]"]:
    """Posts on a circle by age, and each user at the mean of their actions."""
    by_age = history.actions["post"].drop_duplicates()
    by_age = by_age[by_age.isin(links["post"])]
    turn = (np.arange(len(by_age)) + 1) / (len(by_age) + 1)
    posts = pd.Series(1j * np.exp(-2j * np.pi * turn), index=by_age.to_numpy())
    pull = (links["post"].map(posts) * links["weight"]).groupby(links["user"]).sum()
    users = pull / links.groupby("user")["weight"].sum()
    # Users of the same posts would hide each other.
    rank = np.arange(len(users))
    scatter = 0.09 * np.sqrt(rank % 13 / 12) * np.exp(1j * _GOLDEN_ANGLE * rank)
    return {"user": 0.84 * users + scatter, "post": posts}


def _totals(links: pd.DataFrame, side: str) -> pd.DataFrame:
    return links.groupby(side, sort=False)[["weight", "charge"]].sum(min_count=1)


def _captions(history: History, posts: pd.DataFrame) -> "pd.Series[str]":
    return first_text(history.posts.loc[posts.index], "title", "keywords", "name")


def _key(history: History) -> str:
    colour = "Colour is the sign of the charge of these actions. " * history.has_valence
    return f"{colour}Hover over a node for its name."


def _by_charge(
    history: History, rows: pd.DataFrame, plain: tuple[str, str]
) -> Iterator[tuple[str, str, Bools]]:
    """A name, a colour and the rows that have it."""
    charge = rows["charge"].fillna(0).to_numpy()
    if history.has_valence:
        yield "Negative", NEGATIVE, charge < 0
        yield "Balanced", NEUTRAL, charge == 0
        yield "Positive", POSITIVE, charge > 0
    else:
        yield *plain, charge == 0


def _links(
    history: History, links: pd.DataFrame, users: pd.DataFrame, posts: pd.DataFrame, **style: Any
) -> Iterator[Line]:
    for name, colour, chosen in _by_charge(history, links, ("Links", INK)):
        yield _strokes(name, colour, links[chosen], users, posts, **style)


def _strokes(
    name: str,
    colour: str,
    links: pd.DataFrame,
    users: pd.DataFrame,
    posts: pd.DataFrame,
    **style: Any,
) -> Line:
    """Many links as one line, with a gap between each and the next."""
    ends = [users["place"].reindex(links["user"]), posts["place"].reindex(links["post"])]
    path = np.column_stack([*ends, np.full(len(links), complex(np.nan, np.nan))]).ravel()
    return Line(
        name, path.real, path.imag, colour=colour, width=0.8, hover=False, legend=False, **style
    )


def _nodes(
    history: History, nodes: pd.DataFrame, side: str, size: Floats, frames: range | None = None
) -> Iterator[Mark]:
    names = history.users["name"][nodes.index] if side == "user" else _captions(history, nodes)
    notes = np.array(
        [
            f"{side.title()} {shortened(name)}: {counted(weight, 'action')}"
            + ("" if np.isnan(charge) else f", charge {signed(charge)}")
            for name, weight, charge in zip(names, nodes["weight"], nodes["charge"], strict=True)
        ]
    )
    places = nodes["place"].to_numpy(dtype=complex)
    plain = ("Users", USERS) if side == "user" else ("Posts", POSTS)
    for name, colour, chosen in _by_charge(history, nodes, plain):
        yield Points(
            name,
            places.real[chosen],
            places.imag[chosen],
            colour=colour,
            size=np.asarray(size)[chosen],
            shape="circle" if side == "user" else "square",
            notes=notes[chosen].tolist(),
            frames=frames,
        )
