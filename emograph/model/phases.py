"""What happens in the phases of a step. `steps.py` has their order.

Nothing that a user sees changes before `finish`, so the order of users has no effect.
"""

from typing import Any

import numpy as np
from numpy import int64, uint32

from emograph.arrays import Floats, Ints, Records
from emograph.model import rules
from emograph.model.compiled import compiled, inner, subroutine
from emograph.model.network import SCALE
from emograph.model.posts import choose_fresh, choose_old, list_open_posts, open_window
from emograph.model.randomness import WORD, Purpose, sample, threefry
from emograph.model.schedule import ON_UPDATE, draw_for, set_delays
from emograph.model.state import Constants, World

FOUNDERS = 10
_FIRST_ADDED = 2**31  # the identity of the first newcomer that an intervention adds


@inner
def _admit(world: World, constants: Constants, first_identity: int, count: int) -> None:
    """Add newcomers, due at once. Their random values depend on their identity alone."""
    now, users = world.clock[0], world.users
    for identity in range(first_identity, first_identity + count):
        user = users.state[now.users]
        arousal, valence = threefry(
            constants.keys[Purpose.EMOTION.value], uint32(0), uint32(identity)
        )
        posting, _ = threefry(constants.keys[Purpose.POSTING.value], uint32(0), uint32(identity))
        user.arousal = arousal / WORD
        user.valence = sample(constants.newcomer_valence, valence)
        user.posting = sample(constants.posting, posting)
        user.updated = max(now.step - 1, 0)
        users.identity[now.users] = identity
        users.due[now.users] = now.step
        now.users += 1


@compiled
def add_newcomers(world: World, constants: Constants, count: int) -> None:
    """Admit an intervention's newcomers. The regular ones keep their identities."""
    _admit(world, constants, _FIRST_ADDED + world.clock[0].added, count)
    world.clock[0].added += count


@compiled
def add_bot(clock: Records, users: Records, identities: Ints) -> Any:
    """Add a user who is never prompted, and return their id."""
    now = clock[0]
    now.bots += 1
    users[now.users].bot = True
    identities[now.users] = WORD - now.bots
    now.users += 1
    return now.users - 1


@subroutine
def begin(world: World, constants: Constants, arrivals: int) -> None:
    now = world.clock[0]
    now.step += 1
    now.prompted = 0
    open_window(world)
    list_open_posts(world, constants)
    _admit(world, constants, now.arrived, arrivals)
    now.arrived += arrivals


@inner
def kept_after(kept: Floats, steps: Any) -> Any:
    """The share of an emotion that outlasts these steps, from a group's table of powers."""
    factor = kept[0, steps & 255] * kept[1, steps >> 8 & 255]
    return factor * (kept[2, steps >> 16 & 255] * kept[3, steps >> 24])


@compiled
def catch_up(state: Records, group: Ints, traits: Records, users: Ints, through: int) -> None:
    """Apply the decay since these users' last update, up to the end of step `through`."""
    for index in range(len(users)):
        user = state[users[index]]
        factor = kept_after(traits[group[users[index]]].kept, uint32(through - user.updated))
        user.arousal *= factor
        user.valence *= factor
        user.updated = through


@subroutine
def perceive(world: World, constants: Constants) -> None:
    """Work out the fields on each prompted user: their own, and the site-wide mood's share."""
    now, scratch, sums = world.clock[0], world.scratch, world.scratch.sums
    prompted = scratch.prompted[: now.prompted]
    catch_up(world.users.state, world.users.group, constants.traits, prompted, now.step - 1)
    site = world.posts.terms[now.active]  # the spare row after the window
    for column in range(6):
        total = 0
        for row in range(now.active):
            total += world.posts.terms[row, column]
        site[column] = total
    site_arousal = rules.arousal_field(site, 0.0)
    for index in range(now.prompted):
        user = scratch.prompted[index]
        own = constants.traits[world.users.group[user]]
        v = world.users.state[user].valence
        site_valence = rules.valence_field(site, v, own.contrast)
        local_valence = rules.valence_field(sums[index], v, own.contrast)
        local_arousal = rules.arousal_field(sums[index], v)
        scratch.fields[index, 0] = local_arousal + own.mean_field * site_arousal
        scratch.fields[index, 1] = local_valence + own.mean_field * site_valence
        if constants.normalised:
            scratch.fields[index, 0] /= 1 + own.mean_field
            scratch.fields[index, 1] /= 1 + own.mean_field


@compiled
def write(
    clock: Records,
    actions: Records,
    band: float,
    user: Any,
    post: Any,
    opens: Any,
    a: float,
    v: float,
) -> None:
    now = clock[0]
    action = actions[now.actions]
    action.step, action.user, action.post, action.opens = now.step, user, post, opens
    action.arousal, action.valence = _recorded(a), _recorded(v)
    action.polarity = rules.polarity_of(_recorded(v), band)
    action.hidden, action.visible = False, True
    now.actions += 1


@inner
def _recorded(value: float) -> Any:
    return np.rint(value * SCALE) / SCALE + 0.0  # adding 0 turns -0 into 0


@subroutine
def update(world: World, constants: Constants) -> Any:
    """Send the prompted users through the maps, set their next delays, and pick some to act.

    Returns the number picked.
    """
    now, users, scratch = world.clock[0], world.users, world.scratch
    step = now.step
    draw_for(world, constants.keys[Purpose.DECISION.value], scratch.prompted[: now.prompted])
    set_delays(world, constants, scratch.prompted, now.prompted, int64(ON_UPDATE))
    actors, count = scratch.picked, 0
    for index in range(now.prompted):
        user = scratch.prompted[index]
        state, own = users.state[user], constants.traits[users.group[user]]
        if step:  # the founders act as they are
            on_arousal, on_valence = scratch.fields[index, 0], scratch.fields[index, 1]
            state.arousal = rules.arousal_map(state.arousal, on_arousal, own.decay, own.d1, own.d2)
            state.valence = rules.valence_map(state.valence, on_valence, own.decay, own.c1, own.c2)
        state.updated = step
        willing = scratch.second_words[index] < own.activation * state.arousal * WORD
        actors[count] = user
        count += (user >= now.first_user) | (willing & (step > state.muted_through))
    return count


@subroutine
def act(world: World, constants: Constants, actors: Ints) -> None:
    """Let each of these users open a post or comment, and perhaps comment on an old post too."""
    now, posts, users, scratch = world.clock[0], world.posts, world.users, world.scratch
    wishes, places, band = scratch.fields, scratch.places[: len(actors)], constants.neutral_band
    draw_for(world, constants.keys[Purpose.ACTION.value], actors)
    for index in range(len(actors)):
        wishes[index, 0] = _recorded(users.state[actors[index]].valence)
        wishes[index, 1] = scratch.second_words[index] / WORD
    if now.old < now.open:
        choose_fresh(posts, now.old, now.open, wishes, places)
    for index in range(len(actors)):
        user = actors[index]
        a, v = users.state[user].arousal, wishes[index, 0]
        opens = scratch.first_words[index] < users.state[user].posting * WORD or now.old == now.open
        if opens:
            post, lifetime = now.posts, sample(constants.lifetime, scratch.second_words[index])
            posts.state[post].created = now.step
            posts.state[post].expires = now.step + int(lifetime)
            now.posts += 1
        else:
            post = int64(posts.open[places[index]])
        write(world.clock, world.actions, band, int64(user), post, opens, a, v)
        key = constants.keys[Purpose.OLD_POST.value]
        whether, which = threefry(key, uint32(now.step), users.identity[user])
        if now.old and whether < constants.traits[users.group[user]].old_post_rate * WORD:
            post = choose_old(posts, now.old, which)
            write(world.clock, world.actions, band, int64(user), post, np.bool_(False), a, v)


@subroutine
def finish(world: World) -> None:
    """Make the step's actions part of what everyone sees."""
    now, posts = world.clock[0], world.posts
    for index in range(now.first_action, now.actions):
        action = world.actions[index]
        post = posts.state[uint32(action.post)]
        post.actions += action.visible
        post.charge += action.visible * action.polarity
    for new in range(now.first_post, now.posts):
        posts.open[now.open] = new
        now.open += 1
    now.window_from, now.window_next = now.window_next, now.first_action
    now.first_user, now.first_post, now.first_action = now.users, now.posts, now.actions
    now.finished = now.step
