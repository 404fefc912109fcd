"""Which users are prompted in which step.

A user is prompted, or due, in the step in which they arrive and whenever their delay runs out. Only
prompted users update their emotions from what they see, and only they can act.

Some 2,000 exposed users may draw a delay in each step, and most draw again before it ends. So,
unless the delay is 0, only the step of the draw is noted. If the note still stands when it matters,
the draw is repeated and the delay looked up. That is in the next step for a delay that ends within
the calendar's horizon, and at the next horizon for a longer one.
"""

from typing import Any

from numpy import int32, int64, uint32, uint64

from emograph.arrays import Ints
from emograph.model.compiled import compiled, inner, subroutine, trailing_zeros
from emograph.model.randomness import (
    WORD,
    Purpose,
    draw_in_place,
    in_whole_vectors,
    sample,
    threefry,
)
from emograph.model.state import BLOCK, HORIZON, Constants, World

ON_EXPOSURE, ON_UPDATE = 0, 1  # why a delay is drawn; also the steps until it begins to count
_EXPOSURE, _DECISION = Purpose.EXPOSURE.value, Purpose.DECISION.value


@inner
def _make_due(world: World, user: Any, step: Any) -> None:
    """Make a user due in a step that lies within the horizon."""
    now, calendar = world.clock[0], world.calendar
    world.users.due[user] = step
    now.entries += 1
    slot = uint32(step & (HORIZON - 1))
    entry = calendar.entries[uint64(now.entries)]
    entry.user, entry.earlier = user, calendar.latest[slot]
    calendar.latest[slot] = now.entries


@inner
def draw_for(world: World, key: Any, users: Ints) -> None:
    """Put these users' random words for this step in the scratch arrays."""
    now, first, identity = world.clock[0], world.scratch.first_words, world.users.identity
    if now.users == now.arrived:  # no intervention has added anyone: ids are identities
        for index in range(len(users)):
            first[index] = users[index]
    else:
        for index in range(len(users)):
            first[index] = identity[users[index]]
    count = in_whole_vectors(len(users))
    draw_in_place(key, now.step, count, first, world.scratch.second_words)


@inner
def set_delays(world: World, constants: Constants, users: Ints, count: Any, cause: Any) -> None:
    """Give the first `count` users the delays of their first words."""
    now, words, near = world.clock[0], world.scratch.first_words, world.scratch.picked
    step, deferred = now.step, world.calendar.deferred
    limit = constants.shorter_than[HORIZON - (step & (HORIZON - 1)) - cause]
    note = int32(~(2 * step + cause))
    found = uint64(0)
    for index in range(count):
        world.users.due[users[index]] = note
        near[found] = index  # kept only if the count moves on: no branch to mispredict
        found += uint64(words[index] < limit)
    limit, waiting, at_once = constants.shorter_than[1 - cause], uint64(now.deferred), uint64(0)
    for index in range(found):
        user, is_due = users[near[index]], words[near[index]] < limit
        deferred[waiting] = near[at_once] = user
        waiting += uint64(not is_due)
        at_once += uint64(is_due)
    now.deferred = waiting
    for index in range(at_once):
        _make_due(world, near[index], step)


@inner
def _look_up(world: World, constants: Constants, count: Any) -> None:
    """Repeat the noted draws of the first `count` picked users, and enter those due soon."""
    due, picked, step = world.users.due, world.scratch.picked, world.clock[0].step
    words, notes = world.scratch.first_words, world.scratch.second_words
    for index in range(count):
        words[index], notes[index] = world.users.identity[picked[index]], ~due[picked[index]]
    _repeat_draws(constants.keys, in_whole_vectors(int64(count)), words, notes)
    for index in range(count):  # by itself, so that the reads of the tables overlap
        words[index] = sample(constants.delay, words[index])
    soon = uint64(0)
    for index in range(count):
        user, note = picked[index], int64(int32(notes[index]))
        when = (note >> 1) + (note & 1) + words[index] if note >= 0 else ~note
        due[user], picked[soon] = when, user
        soon += uint64((step <= when) & (when <= step | (HORIZON - 1)))
    for index in range(soon):
        _make_due(world, picked[index], int64(due[picked[index]]))


@inner
def _repeat_draws(keys: Ints, count: int, words: Ints, notes: Ints) -> None:
    on_exposure, on_update = keys[_EXPOSURE], keys[_DECISION]
    for index in range(count):
        key = on_update if notes[index] & 1 == ON_UPDATE else on_exposure
        words[index], _ = threefry(key, uint32(notes[index] >> 1), words[index])


@inner
def _empty_calendar(world: World) -> Any:
    """Pick all who have a note or are due within the horizon. Returns their number."""
    now, due, picked = world.clock[0], world.users.due, world.scratch.picked
    now.entries = now.deferred = 0
    for slot in range(HORIZON):
        world.calendar.latest[slot] = 0
    found, last = uint64(0), now.step | (HORIZON - 1)
    for user in range(uint64(now.users)):
        picked[found] = user
        found += uint64(due[user] <= last)
    return found


@compiled
def fill_calendar(world: World, constants: Constants) -> None:
    """Turn every note into a step, as must happen before the distribution of delays changes."""
    _look_up(world, constants, _empty_calendar(world))


@inner
def _pick_the_deferred(world: World, count: int) -> Any:
    """Of the first `count` deferred users, pick those who did not draw again, and drop the rest."""
    now, deferred, picked = world.clock[0], world.calendar.deferred, world.scratch.picked
    found, last_note = uint64(0), ~(2 * now.step - 1)
    for index in range(count):
        note = world.users.due[deferred[index]]
        picked[found] = deferred[index]
        found += uint64((last_note <= note) & (note < 0))
    now.deferred -= count
    for index in range(now.deferred):
        deferred[index] = deferred[uint64(count + index)]
    return found


@inner
def _keep_the_newly_exposed(world: World, exposed: Ints) -> Any:
    """Move those who were not exposed in the step before to the front. Returns their number."""
    step, exposed_at = uint32(world.clock[0].step), world.users.exposed_at
    count = uint64(0)
    for index in range(len(exposed)):
        user = exposed[count] = exposed[index]
        count += uint64(exposed_at[user] != step)
        exposed_at[user] = step + 1
    return int64(count)


@inner
def _keep_the_attentive(world: World, constants: Constants, exposed: Ints) -> Any:
    """Move those who pay attention, and their first words, to the front. Returns their number."""
    first, second = world.scratch.first_words, world.scratch.second_words
    count = uint64(0)
    for index in range(len(exposed)):
        user = exposed[index]
        attention = constants.traits[world.users.group[user]].attention
        exposed[count], first[count] = user, first[index]
        count += uint64(second[index] < attention * WORD)
    return int64(count)


@inner
def _list_the_due(world: World) -> None:
    """Passing them through a set of bits sorts them and drops repeats."""
    now, calendar, blocks = world.clock[0], world.calendar, world.scratch.picked
    step = now.step
    number = calendar.latest[step & (HORIZON - 1)]
    while number:
        entry = calendar.entries[number]
        still_due = uint64(world.users.due[entry.user] == step)  # a later draw overrules an entry
        block = uint32(entry.user // BLOCK)
        calendar.bits[block] |= still_due << uint64(entry.user % BLOCK)
        calendar.blocks[uint32(block // BLOCK)] |= still_due << uint64(block % BLOCK)
        number = entry.earlier
    found = count = uint64(0)
    for word in range(uint64(now.users // BLOCK**2 + 1)):
        bits, calendar.blocks[word] = calendar.blocks[word], 0
        while bits:
            blocks[found] = BLOCK * int64(word) + int64(trailing_zeros(bits))
            bits &= bits - uint64(1)
            found += uint64(1)
    for index in range(found):
        bits, calendar.bits[blocks[index]] = calendar.bits[blocks[index]], 0
        while bits:
            user = uint32(BLOCK * blocks[index] + int64(trailing_zeros(bits)))
            bits &= bits - uint64(1)
            world.scratch.prompted[count] = user
            count += uint64(not world.users.state[user].bot)
    now.prompted = count


@subroutine
def prompt(world: World, constants: Constants) -> None:
    """Let the exposed draw new delays, then list all who are due, by id."""
    now = world.clock[0]
    exposed, deferred = world.scratch.exposed[: now.exposed], now.deferred
    world.exposed[now.step] = len(exposed)
    if constants.draws_once:
        exposed = exposed[: _keep_the_newly_exposed(world, exposed)]
    draw_for(world, constants.keys[_EXPOSURE], exposed)
    all_attend = len(constants.traits) == 1 and constants.traits[0].attention == 1
    attentive = len(exposed) if all_attend else _keep_the_attentive(world, constants, exposed)
    set_delays(world, constants, exposed, attentive, int64(ON_EXPOSURE))
    for newcomer in range(now.first_user, now.users):
        _make_due(world, uint32(newcomer), now.step)
    # A step enters each user at most once before this point, and once after it.
    anew = now.step % HORIZON == 0 or now.entries + 3 * now.users >= len(world.calendar.entries)
    picked = _empty_calendar(world) if anew else _pick_the_deferred(world, deferred)
    _look_up(world, constants, picked)
    _list_the_due(world)
