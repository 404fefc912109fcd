"""What the measures of a what-if do to each simulated action."""

from typing import Any

import numpy as np

from emograph.model.compiled import inner
from emograph.twin import chance
from emograph.twin import world as kinds
from emograph.twin.agenda import convert, schedule
from emograph.twin.chance import derive, uniform
from emograph.twin.choices import FRESH_DAYS, fresh_thread
from emograph.twin.kernels import GREETING, as_int
from emograph.twin.past import NONE
from emograph.twin.world import MODERATED, NEVER, PREVENTED, UNCOUNTED, UNNOTICED, WRITTEN, World

_STEP_DAYS = 5 / 1440


@inner
def _applies(rule: Any, kind: int, day: float) -> bool:
    return bool(rule.kind == kind and rule.start <= day < rule.end)


@inner
def is_counted(state: int) -> bool:
    return state in (WRITTEN, UNNOTICED)


@inner
def stopped_state(world: World) -> int:
    return UNCOUNTED if world.settings[0].by_itself else PREVENTED


@inner
def ranked(world: World, post: int, day: float, key: Any) -> int:
    """The thread that someone goes to, who without a ranking would go to `post`."""
    if world.settings[0].by_itself or world.posts[post].opened < day - FRESH_DAYS:
        return post
    for number in range(len(world.rules)):
        rule, own = world.rules[number], derive(key, chance.MEASURE + number)
        if _applies(rule, as_int(kinds.RANKING), day) and uniform(own, number) < rule.share:
            other = fresh_thread(world, rule.order, day, derive(own, number + 1))
            post = post if other == NONE else other
    return post


@inner
def blocked_until(world: World, user: int, post: int, day: float, key: Any) -> float:
    """The day from which this user may write in this thread."""
    until = world.users[user].muted_until
    for number in range(len(world.rules)):
        rule, thread = world.rules[number], world.posts[post]
        if not rule.start <= day < rule.end:
            continue
        if rule.kind == kinds.SUSPEND and user < world.suspended.shape[1]:
            until = max(until, rule.end) if world.suspended[number, user] else until
        elif rule.kind == kinds.SLOW_MODE:
            until = max(
                until, _last_written(world, user, post, day - rule.duration) + rule.duration
            )
        elif rule.kind == kinds.CLOSE and thread.actions:
            _close_if_heated(world, rule, thread, day, derive(key, chance.MEASURE + number))
    return float(NEVER if day >= world.posts[post].closed_from else until)


@inner
def _last_written(world: World, user: int, post: int, since: float) -> float:
    at = world.chain.latest[post]
    while at != NONE and world.actions[at].day > since:
        if world.chain.user[at] == user and is_counted(world.actions[at].state):
            return float(world.actions[at].day)
        at = world.chain.previous[at]
    return -NEVER


@inner
def _close_if_heated(world: World, rule: Any, thread: Any, day: float, key: Any) -> None:
    if rule.share > 0 and thread.charge < rule.below and thread.closed_from == NEVER:
        steps = np.floor(np.log(uniform(key, as_int(0))) / np.log1p(-rule.share))
        if day + steps * _STEP_DAYS < rule.end:
            thread.closed_from = day + steps * _STEP_DAYS
            world.tally[MODERATED] += 1


@inner
def shock(world: World, user: int, day: float) -> float:
    """What news adds to this user's valence. It reaches the same people in every future."""
    shift = 0.0
    for number in range(len(world.rules)):
        rule = world.rules[number]
        struck = rule.kind == kinds.SHOCK and day >= rule.start
        if struck and uniform(derive(np.uint64(number), user), number) < rule.share:
            since = max(day - rule.end, 0)
            shift += rule.emotion[0] * np.exp(-since / world.settings[0].shock_fade)
    return shift


@inner
def moderate(world: World, at: int, key: Any) -> None:
    """Let the measures answer an action that was just written."""
    action, user = world.actions[at], world.users[world.chain.user[at]]
    day, valence = action.day, action.emotion[0]
    for number in range(len(world.rules)):
        rule, own = world.rules[number], derive(key, chance.MEASURE + number)
        if not (rule.start <= day < rule.end and uniform(own, number) < rule.share):
            continue
        if rule.kind == kinds.GREET and world.chain.experience[at] == 0 and not user.bot:
            time = convert(day + rule.duration, world.fitted.hour_days, world.fitted.hours)
            time = max(time, world.chain.time[at])
            schedule(world, time, own, at, as_int(GREETING), number)
        elif rule.kind == kinds.HIDE and valence < rule.below and world.chain.place[at]:
            action.hidden_from = min(action.hidden_from, day + rule.duration)
            _count_sanction(world, user, key)
        elif rule.kind == kinds.COOLING_OFF and valence < rule.below and rule.duration:
            user.muted_until = max(user.muted_until, day + rule.duration)
            _count_sanction(world, user, key)


@inner
def _count_sanction(world: World, user: Any, key: Any) -> None:
    world.tally[MODERATED] += 1
    if uniform(key, as_int(chance.LEAVES)) < world.settings[0].leave and not user.bot:
        user.state = stopped_state(world)
