"""Who makes an action, and in which thread."""

from typing import Any

from emograph.arrays import Floats
from emograph.model.compiled import inner
from emograph.twin import chance
from emograph.twin.agenda import first_above
from emograph.twin.chance import derive, exponential, uniform
from emograph.twin.kernels import KERNELS, SEASONED, as_int
from emograph.twin.pairing import paired
from emograph.twin.past import NONE
from emograph.twin.world import ACTIONS, ORDERS, POSTS, UNCOUNTED, WRITTEN, World

FRESH_DAYS = 2  # as the paper's T₀
_TRIES = 30
_EQUAL, _POPULAR, _NEWEST, _LAST, _POSITIVE, _NEGATIVE = range(len(ORDERS))


@inner
def is_visible(world: World, at: int, day: float) -> bool:
    """Whether other people react to this action on this day."""
    action = world.actions[at]
    shown = day < action.hidden_from or world.settings[0].by_itself
    return bool(shown and (action.state == WRITTEN or action.state == UNCOUNTED))


@inner
def _pick(totals: Floats, key: Any) -> int:
    return first_above(totals, uniform(key, as_int(chance.KERNEL)), as_int(0), len(totals) - 1)


@inner
def _recent_action(world: World, kernel: int, key: Any) -> int:
    """An action, with a chance that fades with its age. The search starts from the newest."""
    recency, high = world.chain.recency[kernel], world.tally[ACTIONS] - 1
    bound, reach = recency[high] - exponential(key, as_int(chance.PICK)), 16
    while reach <= high and recency[high - reach] > bound:
        high, reach = high - reach, 4 * reach
    return first_above(recency, bound, max(high - reach, 0), high)


@inner
def passer_by(world: World, key: Any) -> int:
    """A recent action, whose author is to be the passer-by."""
    group, kernel = divmod(_pick(world.fitted.who, key), KERNELS)
    drawn = NONE
    for attempt in range(_TRIES):
        at = _recent_action(world, kernel, derive(key, chance.RETRY + attempt))
        if not world.users[world.chain.user[at]].bot:
            drawn = at
            if world.chain.experience[at] >= SEASONED[group]:
                break
    return paired(world, key, drawn)


@inner
def replier(world: World, parent: int, key: Any) -> int:
    """The author of an action before the parent in its thread, other than the parent's own."""
    chain = world.chain
    for attempt in range(_TRIES):
        wanted, at = int(uniform(key, chance.RETRY + attempt) * chain.place[parent]), parent
        while chain.place[at] > wanted:
            at = chain.jump[at] if chain.place[chain.jump[at]] >= wanted else chain.previous[at]
        if chain.user[at] != chain.user[parent] and not world.users[chain.user[at]].bot:
            return int(chain.user[at])
    return NONE


@inner
def busy_thread(world: World, day: float, key: Any) -> int:
    """A visible action in an open thread, mostly a recent one."""
    for attempt in range(_TRIES):
        own = derive(key, chance.RETRY + _TRIES + attempt)
        kernel = _pick(world.fitted.where, own)
        if kernel == KERNELS:
            at = world.posts[int(uniform(own, as_int(chance.PICK)) * world.tally[POSTS])].first
        else:
            at = _recent_action(world, kernel, own)
        if _can_follow(world, at, day):
            same = paired(world, key, at)
            return same if _can_follow(world, same, day) else int(at)
    return NONE


@inner
def _can_follow(world: World, at: int, day: float) -> bool:
    is_open = day < world.posts[world.chain.post[at]].closed_from or world.settings[0].by_itself
    return bool(is_open and is_visible(world, at, day))


@inner
def fresh_thread(world: World, order: int, day: float, key: Any) -> int:
    """An open thread of the last two days, drawn by one of `ORDERS` in a single pass."""
    chosen, total, threshold = NONE, 0.0, uniform(key, as_int(chance.RANKED))
    for post in range(world.tally[POSTS] - 1, -1, -1):
        thread = world.posts[post]
        if thread.opened < day - FRESH_DAYS or (order == _LAST and chosen != NONE):
            break
        if thread.actions and day < thread.closed_from:
            appeal = _appeal(thread, order, day)
            total += appeal
            # Reservoir sampling, with what is left of one random number.
            if threshold < appeal / total:
                chosen, threshold = post, threshold * total / appeal
            else:
                threshold = (threshold * total - appeal) / (total - appeal)
    return chosen


@inner
def _appeal(thread: Any, order: int, day: float) -> float:
    if order == _POPULAR:
        return float(0.5 + thread.actions)
    if order == _NEWEST:
        return float(1 / (1 + 24 * (day - thread.opened)))
    if order >= _POSITIVE:
        return float(0.5 + max(0, thread.charge * (1 if order == _POSITIVE else -1)))
    return 1.0
