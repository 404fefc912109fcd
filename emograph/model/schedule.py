"""Which users are prompted in which step.

A user is prompted, or due, in the step in which they arrive and whenever their delay runs out. Only
prompted users update their emotions from what they see, and only they can act.

Some 2,000 exposed users draw a delay in each step, and most draw again before it runs out. So only
a delay that ends within the calendar's horizon is looked up at once. Of the rest, just the step of
the draw is noted. If the note still stands when the calendar is next filled, the draw is repeated.
"""

from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros
from numpy import int32, int64, uint32, uint64

from emograph.arrays import Ints
from emograph.model.compiled import compiled, inner
from emograph.model.randomness import WORD, Purpose, draw_in_place, sample, threefry
from emograph.model.state import BLOCK, HORIZON, Constants, World

ON_EXPOSURE, ON_UPDATE = 0, 1  # why a delay is drawn; also the steps until it begins to count
_EXPOSURE, _DECISION = Purpose.EXPOSURE.value, Purpose.DECISION.value


@inner
def _make_due(world: World, user: Any, step: Any) -> None:
    """Make a user due in a step that lies within the horizon."""
    now, calendar = world.clock[0], world.calendar
    world.users.due[user] = step
    now.entries += 1
    day = uint32(step & (HORIZON - 1))
    entry = calendar.entries[uint64(now.entries)]
    entry.user, entry.earlier = user, calendar.latest[day]
    calendar.latest[day] = now.entries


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
    whole_blocks = (len(users) + BLOCK - 1) & -BLOCK  # a remainder would run without vectors
    draw_in_place(key, now.step, whole_blocks, first, world.scratch.second_words)


@inner
def set_delays(world: World, constants: Constants, users: Ints, count: Any, cause: Any) -> None:
    """Give the first `count` users the delays of their first words."""
    step, words, near = world.clock[0].step, world.scratch.first_words, world.scratch.picked
    limit = constants.shorter_than[HORIZON - (step & (HORIZON - 1)) - cause]
    note = int32(~(2 * step + cause))
    found = uint64(0)
    for index in range(count):
        world.users.due[users[index]] = note
        near[found] = index  # kept only if the count moves on: no branch to mispredict
        found += uint64(words[index] < limit)
    for index in range(found):
        delay = int64(sample(constants.delay, words[near[index]]))
        _make_due(world, users[near[index]], step + cause + delay)


@compiled
def fill_calendar(world: World, constants: Constants) -> None:
    """Turn every note into a step, and list anew those who are due within the horizon.

    This must happen at each horizon, when the calendar is full and before the delays change.
    """
    now, due, picked = world.clock[0], world.users.due, world.scratch.picked
    step, end = now.step, (now.step | (HORIZON - 1)) + 1
    now.entries = 0
    for day in range(HORIZON):
        world.calendar.latest[day] = 0
    found = uint64(0)
    for user in range(uint64(now.users)):
        picked[found] = user
        found += uint64(due[user] < end)
    words, notes = world.scratch.first_words, world.scratch.second_words
    for index in range(found):
        words[index], notes[index] = world.users.identity[picked[index]], ~due[picked[index]]
    on_exposure, on_update = constants.keys[_EXPOSURE], constants.keys[_DECISION]
    for index in range(found):  # apart from the look-ups, so that it runs on vectors
        key = on_update if notes[index] & 1 == ON_UPDATE else on_exposure
        words[index], _ = threefry(key, uint32(notes[index] >> 1), words[index])
    for index in range(found):
        user = picked[index]
        if due[user] < 0:
            note = ~due[user]
            due[user] = (note >> 1) + (note & 1) + int64(sample(constants.delay, words[index]))
        if step <= due[user] < end:
            _make_due(world, user, int64(due[user]))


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
    for shelf in range(uint64(now.users // BLOCK**2 + 1)):
        bits, calendar.blocks[shelf] = calendar.blocks[shelf], 0
        while bits:
            blocks[found] = BLOCK * int64(shelf) + int64(trailing_zeros(bits))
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


@compiled
def prompt(world: World, constants: Constants) -> None:
    """Let the exposed draw new delays, then list all who are due, by id."""
    now = world.clock[0]
    exposed = world.scratch.exposed[: now.exposed]
    # In a step, each user can be entered on arrival, on exposure and on update.
    if now.step % HORIZON == 0 or now.entries + 3 * now.users >= len(world.calendar.entries):
        fill_calendar(world, constants)
    else:
        for newcomer in range(now.first_user, now.users):
            _make_due(world, uint32(newcomer), now.step)
    world.exposed[now.step] = len(exposed)
    if constants.draws_once:
        exposed = exposed[: _keep_the_newly_exposed(world, exposed)]
    draw_for(world, constants.keys[_EXPOSURE], exposed)
    all_attend = len(constants.traits) == 1 and constants.traits[0].attention == 1
    attentive = len(exposed) if all_attend else _keep_the_attentive(world, constants, exposed)
    set_delays(world, constants, exposed, attentive, int64(ON_EXPOSURE))
    _list_the_due(world)
