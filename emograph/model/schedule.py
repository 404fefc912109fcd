"""Who is due when.

Some 2,000 exposed users draw a delay in each step, and most draw again before it runs out. So only
a delay that ends within the calendar's horizon is looked up at once. For the rest the random word
is kept, and looked up when the calendar is next refilled, if it still stands by then.
"""

from typing import Any

from numba.cpython.unsafe.numbers import trailing_zeros
from numpy import int64, uint32, uint64

from emograph.arrays import Ints
from emograph.model.compiled import compiled, inner
from emograph.model.randomness import WORD, Purpose, draw_in_place, sample
from emograph.model.state import HORIZON, Laws, Users, World


@inner
def pencil_in(users: Users, user: Any, step: int) -> None:
    """Make a user due in a step that lies within the horizon."""
    users.due[user] = step
    bit = uint64(1) << uint64(user & 63)
    users.calendar[uint32(step & (HORIZON - 1)), uint32(user >> 6)] |= bit


@inner
def near_limit(laws: Laws, now: int, counting_from: int) -> Any:
    """Words below this give a delay that ends within the horizon."""
    return laws.shorter_than[(now | (HORIZON - 1)) + 1 - counting_from]


@inner
def set_delay(users: Users, laws: Laws, user: Any, since: int, word: Any, near: int) -> None:
    if word < near:
        pencil_in(users, user, since + int(sample(laws.delay, word)))
    else:
        users.due[user] = ~since
        users.word[user] = word


@compiled
def look_up_delays(world: World, laws: Laws) -> None:
    """Turn every kept word into a step. This must happen before the delays' law changes."""
    due, words = world.users.due, world.users.word
    for user in range(world.clock[0].users):
        if due[user] < 0:
            due[user] = ~due[user] + int(sample(laws.delay, words[user]))


@inner
def refill_calendar(world: World, laws: Laws) -> None:
    look_up_delays(world, laws)
    step, users = world.clock[0].step, world.users
    for user in range(world.clock[0].users):
        if uint32(users.due[user] - step) < HORIZON:
            pencil_in(users, user, users.due[user])


@inner
def draw_for(world: World, key: Any, users: Ints) -> None:
    """Put these users' random words for this step in the scratch arrays."""
    first, second = world.scratch.first_words, world.scratch.second_words
    identity = world.users.identity
    for index in range(len(users)):
        first[index] = identity[users[index]]
    draw_in_place(key, world.clock[0].step, len(users), first, second)


@compiled
def prompt(world: World, laws: Laws, exposed: Ints) -> None:
    """Let the exposed draw new delays, then list all who are due, by id."""
    now, users, scratch = world.clock[0], world.users, world.scratch
    step = now.step
    draw_for(world, laws.keys[Purpose.EXPOSURE.value], exposed)
    near = near_limit(laws, step, step)
    for index in range(len(exposed)):
        user = exposed[index]
        if scratch.second_words[index] < laws.traits[users.group[user]].attention * WORD:
            set_delay(users, laws, user, step, scratch.first_words[index], near)

    today = users.calendar[step & (HORIZON - 1)]
    count = 0
    for block in range((now.users + 63) >> 6):
        bits = today[block]
        today[block] = 0
        while bits:
            user = uint32(64 * block + int64(trailing_zeros(bits)))
            bits &= bits - uint64(1)
            scratch.prompted[count] = user
            # A later draw may have overruled the calendar.
            count += (users.due[user] == step) & (not users.state[user].bot)
    now.prompted = count
