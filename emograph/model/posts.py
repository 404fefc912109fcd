"""The posts as a step finds them: which are active, which are open, and choosing among those."""

from typing import Any

import numpy as np
from numpy import uint32

from emograph.model.compiled import inner
from emograph.model.network import SCALE
from emograph.model.randomness import WORD
from emograph.model.rules import fresh_post_weight, old_post_weight
from emograph.model.state import Laws, Posts, World


@inner
def open_window(world: World) -> None:
    """Sum up the visible actions of the last two steps, by post."""
    now, posts = world.clock[0], world.posts
    terms = posts.terms
    for row in range(now.active):
        posts.state[posts.active[row]].row = 0
    active = 0
    for index in range(now.window_from, now.first_action):
        action = world.actions[index]
        if not action.visible:
            continue
        post = posts.state[uint32(action.post)]
        if not post.row:
            posts.active[active] = action.post
            for column in range(6):
                terms[active, column] = 0
            active += 1
            post.row = active
        row = uint32(post.row - 1)
        terms[row, 0] += int(action.arousal * SCALE)
        terms[row, 2] += 1
        terms[row, 3] += int(action.valence * SCALE)
        terms[row, 4] += action.polarity > 0
        terms[row, 5] += action.polarity < 0
    for index in range(active):
        mean_valence = int(np.rint(terms[index, 3] / terms[index, 2]))
        terms[index, 1] = terms[index, 0] * mean_valence
        terms[index, 3] = terms[index, 2] * mean_valence
    now.active = active


@inner
def list_open_posts(world: World, laws: Laws) -> None:
    """Drop the posts that have expired, and add up the others' weights for `choose`."""
    now, posts = world.clock[0], world.posts
    step, listed = now.step, now.open
    kept = old = 0
    reach = mood = 0.0
    for index in range(listed):
        post = posts.state[posts.open[index]]
        if post.expires < step:
            continue
        if step - post.created > laws.fresh_steps:
            reach += old_post_weight(post.charge)
            old += 1
        else:
            if kept == old:
                reach = 0.0
            reach += 0.5 + post.actions
            if post.row:
                mood += posts.terms[post.row - 1, 3] / posts.terms[post.row - 1, 2] / SCALE
        place = uint32(kept)
        posts.open[place], posts.reach[place], posts.mood[place] = posts.open[index], reach, mood
        kept += 1
    now.open, now.old = kept, old


@inner
def choose(posts: Posts, first: int, end: int, v: float, word: Any) -> Any:
    """Among `posts.open[first:end]`, the first whose running weight exceeds the word's share.

    The weight is linear in v, so two running totals serve every user.
    """
    target = word / WORD * fresh_post_weight(posts.reach[end - 1], posts.mood[end - 1], v)
    left = end - first
    while left > 1:
        half = left >> 1
        probe = uint32(first + half - 1)
        first += half * (fresh_post_weight(posts.reach[probe], posts.mood[probe], v) <= target)
        left -= half
    return posts.open[first]
