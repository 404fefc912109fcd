"""The posts as a step finds them: which are active, which are open, and choosing among those."""

from typing import Any

import numpy as np
from numpy import uint32, uint64

from emograph.model.compiled import inner
from emograph.model.network import SCALE
from emograph.model.randomness import WORD
from emograph.model.rules import fresh_post_weight, old_post_weight
from emograph.model.state import Constants, Posts, World


@inner
def open_window(world: World, constants: Constants) -> None:
    """Sum up the visible actions of the last two steps, by post."""
    now, posts = world.clock[0], world.posts
    terms = posts.terms
    for row in range(now.active):
        post = posts.state[posts.active[row]]
        post.row = post.mood = 0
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
        own = terms[uint32(post.row - 1)]
        own[0] += int(action.arousal * SCALE)
        own[2] += 1
        own[3] += int(action.valence * SCALE)
        own[4] += action.polarity > 0
        own[5] += action.polarity < 0
    for index in range(active):
        mean_valence = int(np.rint(terms[index, 3] / terms[index, 2]))
        posts.state[posts.active[index]].mood = mean_valence
        if constants.mean_arousal:
            terms[index, 0] = int(np.rint(terms[index, 0] / terms[index, 2]))
        terms[index, 1] = terms[index, 0] * mean_valence
        terms[index, 3] = terms[index, 2] * mean_valence
    now.active = active


@inner
def list_open_posts(world: World, constants: Constants) -> None:
    """Drop the posts that have expired, and add up the others' weights for `choose`."""
    now, posts = world.clock[0], world.posts
    step, listed = now.step, uint64(now.open)
    index = kept = uint64(0)
    reach = 0.0
    while index < listed and step - posts.state[posts.open[index]].created > constants.fresh_steps:
        number = posts.open[index]
        index += uint64(1)
        if posts.state[number].expires >= step:
            reach += old_post_weight(posts.state[number].charge)
            posts.open[kept], posts.reach[kept], posts.mood[kept] = number, reach, 0.0
            kept += uint64(1)
    now.old = kept
    reach = mood = 0.0
    for place in range(index, listed):
        number = posts.open[place]
        if posts.state[number].expires >= step:
            reach += 0.5 + posts.state[number].actions
            mood += posts.state[number].mood / SCALE
            posts.open[kept], posts.reach[kept], posts.mood[kept] = number, reach, mood
            kept += uint64(1)
    now.open = kept


@inner
def choose(posts: Posts, first: Any, end: int, v: float, word: Any) -> Any:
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
