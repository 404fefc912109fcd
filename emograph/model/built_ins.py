"""The built-in interventions as compiled code, so that steps need no return to Python.

The classes in `emograph.interventions` define what each does. They are used for short spans, beside
users' own classes and in Neo4j, and tests hold this code to the very same actions.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy import int64, uint32

from emograph.arrays import Floats, Ints, Records
from emograph.durations import STEPS_PER_HOUR
from emograph.model import phases, takedowns
from emograph.model.compiled import compiled, inner, subroutine
from emograph.model.memory import Links
from emograph.model.network import SCALE
from emograph.model.randomness import LASTING, WORD, threefry
from emograph.model.state import Constants, World
from emograph.model.steps import STOPPED, Phase, take_steps

BOTS, CLOSE_THREADS, COOLING_OFF, GROUP, HIDE, NOISE, RANKING, SHOCK, SURGE = range(9)
POPULAR, EQUAL, NEWEST, BY_AGE, NEGATIVE, POSITIVE = range(6)  # ways to weigh a fresh post

# An intervention's settings, under their own names, and a shock's counts of the users that it has
# checked and reached so far. A kind uses only some.
_WHOLE = ("kind", "start", "count", "delay", "steps", "weighing", "first", "checked", "reached")
_REAL = ("share", "rate", "below", "arousal", "valence", "strength", "margin")
SETTINGS = np.dtype(
    [("keys", "u8", 2), *((name, "i8") for name in _WHOLE), *((name, "f8") for name in _REAL)]
)


class Plan(NamedTuple):
    """The interventions at work throughout some steps."""

    settings: Records  # in the config's order
    table: Ints  # from an intervention's `first` on: each bot's user or 0, or each group's next
    reached: Ints  # row `first` has the users whom a shock reaches
    takedowns: Ints
    weights: Floats  # scratch, with room for every post


@compiled
def _uniform(key: Any, step: Any, number: Any) -> Any:
    return threefry(key, step, number)[0] / WORD


@compiled
def _weigh(posts: Records, fresh: Ints, step: int, weighing: int, weights: Floats) -> None:
    newest = posts[fresh[-1]].created
    for index in range(len(fresh)):
        post = posts[fresh[index]]
        if weighing == POPULAR:
            weights[index] = 0.5 + post.actions
        elif weighing == EQUAL:
            weights[index] = 1.0
        elif weighing == NEWEST:
            weights[index] = post.created == newest
        elif weighing == BY_AGE:
            weights[index] = 1 / (1 + (step - post.created) / STEPS_PER_HOUR)
        else:
            weights[index] = 0.5 + max(0, post.charge if weighing == POSITIVE else -post.charge)


@inner
def _rank(world: World, own: Any, weights: Floats) -> None:
    now, posts = world.clock[0], world.posts
    fresh, reach = posts.open[now.old : now.open], posts.reach[now.old : now.open]
    _weigh(posts.state, fresh, now.step, own.weighing, weights)
    actions, total = 0, 0.0
    for index in range(len(fresh)):
        reach[index] = posts.state[fresh[index]].actions
        actions += posts.state[fresh[index]].actions
        total += weights[index]
    factor, strength, running = actions / total, own.strength, 0.0
    for index in range(len(fresh)):
        prominence = (1 - strength) * reach[index] + strength * (weights[index] * factor)
        running += 0.5 + np.rint(prominence * SCALE) / SCALE
        reach[index] = running


@inner
def _shock(world: World, traits: Records, own: Any, reached: Ints) -> None:
    now, users = world.clock[0], world.users
    for user in range(own.checked, now.users):
        drawn = _uniform(own.keys[0], uint32(LASTING), users.identity[user])
        reached[own.reached] = user
        own.reached += drawn < own.share and not users.state[user].bot
    own.checked = now.users
    _shift(users.state, users.group, traits, reached[: own.reached], now.step - 1, own)


@subroutine
def _shift(users: Records, group: Ints, traits: Records, ids: Ints, through: int, own: Any) -> None:
    arousal, valence = own.arousal, own.valence
    for index in range(len(ids)):
        user, kept = users[ids[index]], traits[group[ids[index]]].kept
        idle = uint32(through - user.updated)
        factor = kept[0, 1] if idle == 1 else phases.kept_after(kept, idle)
        user.arousal = min(max(user.arousal * factor + arousal, 0.0), 1.0)
        user.valence = min(max(user.valence * factor + valence, -1.0), 1.0)
        user.updated = through


@inner
def _let_bots_comment(world: World, band: float, own: Any, plan: Plan) -> None:
    now, step, reach = world.clock[0], uint32(world.clock[0].step), plan.weights
    fresh, weighed = world.posts.open[now.old : now.open], False
    for bot in range(own["count"]):
        if _uniform(own.keys[0], step, uint32(bot)) >= own.rate:
            continue
        if not weighed:
            _weigh(world.posts.state, fresh, now.step, own.weighing, reach)
            total, weighed = 0.0, True
            for index in range(len(fresh)):
                total += reach[index]
                reach[index] = total
        target = _uniform(own.keys[1], step, uint32(bot)) * reach[len(fresh) - 1]
        low, high = 0, len(fresh) - 1
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if reach[middle] <= target else (low, middle)
        if not plan.table[own.first + bot]:
            users = world.users
            plan.table[own.first + bot] = phases.add_bot(world.clock, users.state, users.identity)
        user, post, opens = plan.table[own.first + bot], int64(fresh[low]), np.bool_(False)
        phases.write(world.clock, world.actions, band, user, post, opens, own.arousal, own.valence)


@inner
def _hide(world: World, own: Any, queue: Ints) -> None:
    now, actions = world.clock[0], world.actions
    for index in range(now.first_action, now.actions):
        action = actions[index]
        if action.valence < own.below and not action.opens:
            is_extra = index > now.first_action and actions[index - 1].user == action.user
            identity = world.users.identity[action.user]
            if _uniform(own.keys[int64(is_extra)], uint32(now.step), identity) < own.share:
                action.hidden = True
                takedowns.enqueue(queue, now.step + own.delay, index)


@inner
def _before_step(world: World, constants: Constants, plan: Plan, own: Any) -> None:
    now, users = world.clock[0], world.users
    if own.kind == SURGE:
        elapsed = now.step - own.start
        count = math.floor(own.rate * (elapsed + 1) + own.margin)
        count -= math.floor(own.rate * elapsed + own.margin)
        phases.add_newcomers(world, constants, count)
    elif own.kind == SHOCK and (own.arousal != 0 or own.valence != 0):
        _shock(world, constants.traits, own, plan.reached[own.first])
    elif own.kind == RANKING and now.open > now.old:
        _rank(world, own, plan.weights)
    elif own.kind == GROUP:
        for user in range(now.first_user, now.users):
            if _uniform(own.keys[0], uint32(LASTING), users.identity[user]) < own.share:
                users.group[user] = plan.table[own.first + users.group[user]]


@inner
def _add_noise(world: World, own: Any) -> None:
    step, fields = uint32(world.clock[0].step), world.scratch.fields
    for index in range(world.clock[0].prompted):
        identity = world.users.identity[world.scratch.prompted[index]]
        fields[index, 0] += own.arousal * (2 * _uniform(own.keys[0], step, identity) - 1)
        fields[index, 1] += own.valence * (2 * _uniform(own.keys[1], step, identity) - 1)


@inner
def _after_actions(world: World, band: float, plan: Plan, own: Any) -> None:
    now = world.clock[0]
    if own.kind == BOTS and now.open > now.old:
        _let_bots_comment(world, band, own, plan)
    elif own.kind == HIDE:
        _hide(world, own, plan.takedowns)
    elif own.kind == COOLING_OFF:
        for index in range(now.first_action, now.actions):
            if world.actions[index].valence < own.below:
                state = world.users.state[world.actions[index].user]
                state.muted_through = max(state.muted_through, now.step + own.steps)


@inner
def _close_threads(posts: Records, listed: Ints, step: int, own: Any) -> None:
    for index in range(len(listed)):
        post = posts[listed[index]]
        if (
            post.charge < own.below
            and _uniform(own.keys[0], uint32(step), listed[index]) < own.share
        ):
            post.expires = step


@compiled
def take_steps_with(
    plan: Plan,
    world: World,
    constants: Constants,
    links: Links,
    arrivals: Ints,
    spare: int,
    left: int,
) -> None:
    """As `take_steps`, but the phases that are `left` are carried out here."""
    now, posts = world.clock[0], world.posts
    while True:
        phase = take_steps(world, constants, links, arrivals, spare, left)
        if phase == STOPPED:
            return
        for index in range(len(plan.settings)):
            own = plan.settings[index]
            if phase == Phase.BEFORE_STEP.value:
                _before_step(world, constants, plan, own)
            elif phase == Phase.ON_FIELDS.value and own.kind == NOISE:
                _add_noise(world, own)
            elif phase == Phase.AFTER_ACTIONS.value:
                _after_actions(world, constants.neutral_band, plan, own)
            elif phase == Phase.MODERATE.value and own.kind == CLOSE_THREADS:
                _close_threads(posts.state, posts.open[: now.open], now.step, own)
        if phase == Phase.MODERATE.value:
            takedowns.take_down(plan.takedowns, world.clock, world.actions, posts.state)
