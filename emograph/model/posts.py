"""The posts as a step finds them: which are active, which are open, and choosing among those."""

from typing import Any

import numpy as np
from numpy import int64, uint32, uint64

from emograph.arrays import Floats, Ints
from emograph.model.compiled import inner
from emograph.model.network import SCALE
from emograph.model.randomness import WORD
from emograph.model.rules import fresh_post_weight, old_post_weight
from emograph.model.state import Constants, Posts, World


@inner
def open_window(world: World) -> None:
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
        terms[index, 1] = terms[index, 0] * mean_valence
        terms[index, 3] = terms[index, 2] * mean_valence
    now.active = active


@inner
def list_open_posts(world: World, constants: Constants) -> None:
    """Drop the posts that have expired, and add up the others' weights for choosing one."""
    now, posts = world.clock[0], world.posts
    state, listed, step = posts.state, posts.open, now.step
    fresh = now.old  # where the fresh ones begin; a new config can move it back
    while fresh and step - state[listed[fresh - 1]].created <= constants.fresh_steps:
        fresh -= 1
    while fresh < now.open and step - state[listed[fresh]].created > constants.fresh_steps:
        fresh += 1
    kept, reach = uint64(0), 0.0
    for place in range(uint64(fresh)):
        number = listed[place]
        if state[number].expires >= step:
            reach += old_post_weight(state[number].charge)
            listed[kept], posts.reach[kept] = number, reach
            kept += uint64(1)
    now.old = kept
    reach, mood = 0.0, 0
    for place in range(uint64(fresh), uint64(now.open)):
        number = listed[place]
        if state[number].expires >= step:
            reach += 0.5 + state[number].actions
            mood += state[number].mood
            listed[kept], posts.reach[kept], posts.mood[kept] = number, reach, mood
            kept += uint64(1)
    now.open = kept


@inner
def choose_fresh(posts: Posts, first: int, end: int, wishes: Floats, places: Ints) -> None:
    """For each user, the first place in [first, end) whose running weight exceeds a share.

    A row of `wishes` has a valence and that share, which is overwritten. The weight is linear in
    the valence, so two running totals serve every user. The binary searches advance together,
    since each probe of one has to wait for its last.
    """
    for index in range(len(places)):
        places[index] = first
        total = fresh_post_weight(
            posts.reach[end - 1], posts.mood[end - 1] / SCALE, wishes[index, 0]
        )
        wishes[index, 1] *= total
    left = end - first
    while left > 1:
        half = uint32(left >> 1)
        for index in range(len(places)):
            probe = uint32(places[index] + half - 1)
            weight = fresh_post_weight(
                posts.reach[probe], posts.mood[probe] / SCALE, wishes[index, 0]
            )
            places[index] += half * uint32(weight <= wishes[index, 1])
        left -= left >> 1


@inner
def choose_old(posts: Posts, end: int, word: Any) -> Any:
    """Among `posts.open[:end]`, the first whose running weight exceeds the word's share."""
    target, first, left = word / WORD * posts.reach[end - 1], 0, end
    while left > 1:
        half = left >> 1
        first += half * (posts.reach[uint32(first + half - 1)] <= target)
        left -= half
    return int64(posts.open[first])
