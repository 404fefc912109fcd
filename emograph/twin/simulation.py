"""One future, action by action: each is drawn, written, moderated, and has children."""

from typing import Any

import numpy as np

from emograph.model.compiled import compiled, inner
from emograph.twin import chance
from emograph.twin.agenda import convert, first_above, schedule, take_next
from emograph.twin.chance import derive, exponential, normal, uniform
from emograph.twin.choices import busy_thread, fresh_thread, is_visible, passer_by, replier
from emograph.twin.kernels import (
    BOT,
    CHILD_KINDS,
    FIRST_SLOW,
    FOLLOW_UP,
    GREETING,
    HABIT,
    KERNELS,
    MEANS,
    NEWCOMER,
    PASSER_BY,
    REPLY,
    RETURN,
    as_int,
)
from emograph.twin.moderation import (
    blocked_until,
    is_counted,
    moderate,
    ranked,
    shock,
    stopped_state,
)
from emograph.twin.pairing import remember
from emograph.twin.past import NONE, link
from emograph.twin.world import (
    ACTIONS,
    BLOCKED,
    MODERATED,
    NEVER,
    POSTS,
    PREVENTED,
    QUEUED,
    UNNOTICED,
    USERS,
    WAITING,
    WRITTEN,
    World,
)

_LOOK_BACK = 10  # actions in a thread, for one by someone else


@compiled
def unfold(world: World) -> bool:
    """Make all waiting actions and their descendants. False if there is no room for them."""
    while world.tally[WAITING]:
        if world.tally[QUEUED] == len(world.queued):
            return False
        time, number = take_next(world)
        child = world.queued[number]
        day = convert(time, world.fitted.hours, world.fitted.hour_days)
        followed = passer_by(world, child.key) if child.cause == PASSER_BY else NONE
        user = _author(world, child) if followed == NONE else world.chain.user[followed]
        if user == NONE:
            continue
        if _goes_anywhere(world, child, user):
            followed = busy_thread(world, day, child.key)
        post = _thread(world, child, followed, day)
        state = _state(world, child, user, post, day)
        if state != NONE:
            at = _write(world, child, time, day, user, post, state)
            remember(world, child.key, at, followed)
            _feel(world, child, at)
            _take_effect(world, child, at)
            _have_children(world, child.key, at)
    return True


@inner
def _author(world: World, child: Any) -> int:
    cause, key = child.cause, child.key
    if cause <= FOLLOW_UP:
        return int(world.chain.user[child.parent])
    if cause == REPLY:
        return replier(world, as_int(child.parent), key)
    if cause == PASSER_BY:
        return NONE
    drawn = uniform(key, as_int(chance.PICK))
    if cause == RETURN:
        return int(drawn * world.settings[0].known_users)
    if cause != NEWCOMER:
        return int(world.rules[child.detail].first_bot + drawn * world.rules[child.detail].bots)
    number = world.tally[USERS]
    world.tally[USERS] += 1
    user, world.chain.made[number] = world.users[number], 0
    user.muted_until, user.state, user.bot = -NEVER, WRITTEN, False
    user.patience = uniform(key, as_int(chance.PATIENCE))
    for emotion in range(2):
        own = normal(derive(key, as_int(chance.TRAIT)), emotion)
        user.habit[emotion] = world.fitted.spreads[emotion, 0] * own
    return int(number)


@inner
def _goes_anywhere(world: World, child: Any, user: int) -> bool:
    """Whether the action goes to some busy thread, and not to its parent's or a new one."""
    if child.cause != HABIT and not NEWCOMER <= child.cause <= RETURN:
        return bool(child.cause == BOT)
    row = min(user, world.settings[0].known_users) if child.cause != NEWCOMER else -1
    return bool(uniform(child.key, as_int(chance.OPENS)) >= world.fitted.opening[row])


@inner
def _thread(world: World, child: Any, followed: int, day: float) -> int:
    """A number past the last thread stands for a new one, which is made ready."""
    cause, key = child.cause, child.key
    if FOLLOW_UP <= cause <= REPLY or cause == GREETING:
        return int(world.chain.post[child.parent])
    if cause == BOT:
        post = fresh_thread(world, world.rules[child.detail].order, day, key)
        if post != NONE:
            return post
    if followed != NONE:
        post = world.chain.post[child.parent if cause == PASSER_BY else followed]
        return ranked(world, as_int(post), day, key) if len(world.rules) else int(post)
    number = world.tally[POSTS]
    thread, world.chain.latest[number] = world.posts[number], NONE
    thread.opened, thread.closed_from, thread.charge, thread.actions = day, NEVER, 0, 0
    thread.first = world.tally[ACTIONS]
    for emotion in range(2):
        own = normal(derive(key, as_int(chance.TRAIT)), 2 + emotion)
        thread.tone[emotion] = world.fitted.spreads[emotion, 1] * own
    return int(number)


@inner
def _state(world: World, child: Any, user: int, post: int, day: float) -> int:
    """What becomes of an action, or NONE if it is put off."""
    settings, state = world.settings[0], _inherited(world, child, day)
    if world.users[user].state != WRITTEN and state != PREVENTED:
        return int(world.users[user].state)
    if not (len(world.rules) and is_counted(state)) or child.cause == GREETING:
        return state
    until = blocked_until(world, user, post, day, child.key)
    if until <= day:
        return state
    world.tally[BLOCKED] += not world.users[user].bot
    own = derive(child.key, as_int(chance.POSTPONED))
    if until < NEVER and child.parent != NONE and uniform(own, as_int(0)) < settings.postpone:
        time = convert(until, world.fitted.hour_days, world.fitted.hours) + 1e-6
        parent, cause = as_int(child.parent), as_int(child.cause)
        schedule(world, time, own, parent, cause, as_int(child.detail))
        return NONE
    return stopped_state(world) if state == WRITTEN else PREVENTED


@inner
def _inherited(world: World, child: Any, day: float) -> int:
    settings, cause = world.settings[0], child.cause
    if cause > PASSER_BY:
        return UNNOTICED if settings.by_itself and child.detail != NONE else WRITTEN
    if cause >= REPLY:
        return WRITTEN if is_visible(world, as_int(child.parent), day) else PREVENTED
    state = world.actions[child.parent].state
    # Slow habit tells who someone is, and that outlasts the loss of one action.
    lasts = cause == HABIT and child.detail >= FIRST_SLOW and not is_counted(state)
    if lasts and uniform(child.key, as_int(chance.HABIT_LOST)) >= settings.habit_loss:
        return WRITTEN
    return int(state)


@inner
def _write(
    world: World, child: Any, time: float, day: float, user: int, post: int, state: int
) -> int:
    at, chain = world.tally[ACTIONS], world.chain
    world.tally[ACTIONS] += 1
    world.tally[POSTS] += post == world.tally[POSTS]
    chain.time[at], chain.user[at], chain.post[at] = time, user, post
    link(chain, at)
    action = world.actions[at]
    action.day, action.hidden_from, action.state = day, NEVER, state
    action.cause, action.answered, action.parent = child.cause, False, NONE
    answers = child.cause == REPLY or child.cause == PASSER_BY or child.cause == GREETING
    if answers and chain.post[child.parent] == post:
        action.parent = child.parent
    return int(at)


@inner
def _just_read(world: World, at: int) -> int:
    """The action answered, or else the last one that someone else wrote in the thread."""
    chain, action = world.chain, world.actions[at]
    read = action.parent if action.parent != NONE else chain.previous[at]
    for _ in range(_LOOK_BACK):
        if read == NONE:
            break
        if chain.user[read] != chain.user[at] and is_visible(world, as_int(read), action.day):
            return int(read)
        read = chain.previous[read]
    return NONE


@inner
def _feel(world: World, child: Any, at: int) -> None:
    fitted, settings, action = world.fitted, world.settings[0], world.actions[at]
    user, thread = world.users[world.chain.user[at]], world.posts[world.chain.post[at]]
    for emotion in range(2):
        value = np.nan
        if np.isnan(fitted.values[emotion, 0]):
            pass
        elif user.bot:
            value = world.rules[child.detail].emotion[emotion]
        else:
            drawn = uniform(derive(child.key, as_int(chance.RESIDUAL)), emotion)
            total = fitted.residuals[emotion, int(drawn * fitted.residuals.shape[1])]
            total += user.habit[emotion] + thread.tone[emotion] + settings.drift[emotion]
            read = _just_read(world, at)
            if read != NONE and not np.isnan(world.actions[read].passed_on[emotion]):
                passed = world.actions[read].passed_on[emotion] - settings.mean[emotion]
                total += settings.contagion * passed
            sums, action.sum[emotion] = fitted.sums[emotion], total
            value = fitted.values[emotion, first_above(sums, total, as_int(0), len(sums) - 1)]
        action.emotion[emotion] = action.passed_on[emotion] = value
    if len(world.rules) and not user.bot:
        shifted = action.emotion[0] + shock(world, as_int(world.chain.user[at]), action.day)
        action.emotion[0] = shifted if np.isnan(shifted) else min(max(shifted, -1.0), 1.0)
        action.passed_on[0] = action.passed_on[0] if settings.by_itself else action.emotion[0]


@inner
def _take_effect(world: World, child: Any, at: int) -> None:
    settings, chain, action = world.settings[0], world.chain, world.actions[at]
    thread, valence = world.posts[chain.post[at]], action.emotion[0]
    if is_counted(action.state) and len(world.rules):
        world.tally[MODERATED] += child.cause == GREETING
        moderate(world, at, child.key)
    if is_counted(action.state) and action.hidden_from == NEVER:
        thread.charge += int(valence >= settings.neutral_band) - int(
            valence <= -settings.neutral_band
        )
    if not is_visible(world, at, action.day):
        return
    thread.actions += 1
    first = action.parent
    is_new = first >= settings.known_actions and chain.experience[first] == 0
    if is_new and not world.actions[first].answered and chain.user[first] != chain.user[at]:
        world.actions[first].answered = True
        negative = int(action.passed_on[0] <= -settings.neutral_band)
        if world.users[chain.user[first]].patience < settings.newcomer_leaves[negative]:
            world.users[chain.user[first]].state = PREVENTED
        if child.cause == GREETING:
            first, habit = as_int(first), as_int(HABIT)
            _children_of_kind(
                world, child.key, first, habit, chain.time[at], settings.greeting, 1.0
            )


@inner
def _have_children(world: World, key: Any, at: int) -> None:
    chain, settings, action = world.chain, world.settings[0], world.actions[at]
    if action.cause == GREETING:
        return
    # A comment's mood scales what falls to other people.
    most = max(settings.replies[0], settings.replies[1]) if chain.place[at] else 1.0
    own = settings.replies[int(action.passed_on[0] <= -settings.neutral_band)]
    for cause in range(REPLY if world.users[chain.user[at]].bot else HABIT, CHILD_KINDS):
        if cause >= REPLY and chain.place[at]:
            _children_of_kind(world, key, at, cause, chain.time[at], most, own / most)
        else:
            _children_of_kind(world, key, at, cause, chain.time[at], 1.0, 1.0)


@inner
def _children_of_kind(
    world: World, key: Any, at: int, cause: int, time: float, factor: float, kept: float
) -> None:
    """The points of a Poisson process along the running total of the kernels, thinned by `kept`."""
    chain = world.chain
    kind = 4 * chain.experience[at] + 2 * (chain.place[at] == 0) + chain.company[at]
    totals, own = world.fitted.children[kind, cause], derive(key, chance.CHILD + cause)
    end, drawn = factor * totals[-1], uniform(own, as_int(chance.GAP))
    reached = end if 1 - drawn >= end else -np.log(drawn)  # mostly no logarithm is needed
    while reached < end:
        if kept == 1 or uniform(own, as_int(chance.KEPT)) < kept:
            kernel = first_above(totals, reached / factor, as_int(0), as_int(KERNELS - 1))
            later = time + MEANS[kernel] * exponential(own, as_int(chance.DELAY))
            schedule(world, later, own, at, cause, kernel)
        own = derive(own, as_int(chance.SIBLING))
        reached += exponential(own, as_int(chance.GAP))
