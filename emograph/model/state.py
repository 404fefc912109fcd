"""The stepper's state, in arrays with room to spare. The links are not here: a network has them."""

from typing import Any, NamedTuple

import numpy as np

from emograph.arrays import Floats, Ints, Records
from emograph.config import Config
from emograph.config.parameters import GRIDS
from emograph.interventions.participants import PERSONAL_PARAMETERS
from emograph.model.compiled import inner
from emograph.model.randomness import Purpose, Sampler, key_for, sampler_for

HORIZON = 256  # the steps that the calendar holds at a time
BLOCK = 64  # users come in blocks of this many, for bit sets and vector instructions
_ENTRIES_PER_USER = 8
_FAINTEST = 1e-70  # decay stops here, so that a valence never underflows and loses its sign

_CLOCK = (
    "step",  # the step under way
    "finished",  # the last whole step
    "phase",  # the next one; see `steps.Phase`
    "arrived",  # regular newcomers so far
    "added",  # newcomers that interventions added
    "bots",
    "entries",  # in the calendar
    "deferred",
    "users",
    "posts",
    "actions",
    "first_user",  # these three: the counts when the last whole step ended
    "first_post",
    "first_action",
    "window_from",  # the first action of step t-2
    "window_next",  # the first action of step t-1
    "active",  # entries in use: of the window,
    "exposed",  # of the exposed users,
    "prompted",  # of the prompted users,
    "open",  # and of the open posts, of which the first `old` are past their fresh steps
    "old",
)
CLOCK = np.dtype([(name, "i8") for name in _CLOCK])
USER = np.dtype(
    [
        ("arousal", "f8"),  # the emotion as step `updated` ended; later decay is applied on reading
        ("valence", "f8"),
        ("posting", "f8"),
        ("updated", "i4"),
        ("muted_through", "i4"),
        ("bot", "?"),
    ],
    align=True,
)
POST = np.dtype(
    [
        ("created", "i4"),
        ("expires", "i4"),
        ("actions", "i4"),  # this and the charge count what is visible
        ("charge", "i4"),
        ("row", "i4"),  # while it is active, 1 + its row in the window; else 0
        ("mood", "i4"),  # while it is active, V in units of 1/SCALE; else 0
    ]
)
ACTION = np.dtype(
    [
        ("step", "i4"),
        ("user", "i4"),
        ("post", "i4"),
        ("arousal", "f4"),  # multiples of 2⁻¹⁶ fit exactly
        ("valence", "f4"),
        ("polarity", "i1"),
        ("opens", "?"),
        ("hidden", "?"),  # taken down, now or after a delay
        ("visible", "?"),
    ]
)
ENTRY = np.dtype([("user", "u4"), ("earlier", "u4")])
TRAITS = np.dtype([(name, "f8") for name in PERSONAL_PARAMETERS] + [("kept", "f8", (4, 256))])


class Constants(NamedTuple):
    """A config and a seed, as compiled code reads them."""

    keys: Ints  # by purpose
    traits: Records  # the personal parameters of each group; group 0 has the config's
    delay: Sampler
    lifetime: Sampler
    posting: Sampler
    newcomer_valence: Sampler
    shorter_than: Ints  # words below entry k give a delay under k steps
    fresh_steps: int
    neutral_band: float
    most_actions: int
    draws_once: bool  # this and the next: the config's `redraw` and `field_scale`
    normalised: bool


class Users(NamedTuple):
    """One entry per user. What every exposure touches has an array of its own, to stay in cache."""

    state: Records
    identity: Ints  # stands for the user in draws; bots and surges do not shift it, as they do ids
    group: Ints
    due: Ints  # a step or, if negative, a note of a draw that is yet to be looked up
    exposed_at: Ints  # 1 + the last step of exposure, or 0; kept only where users draw once


class Calendar(NamedTuple):
    """For each step of the horizon, a chain of users who may be due then."""

    latest: Ints  # the number of each chain's latest entry, or 0
    entries: Records
    bits: Ints  # one per user; all 0 between steps
    blocks: Ints  # likewise, one for each word of `bits`
    deferred: Ints  # users with a short delay that is to be looked up in the next step


class Scratch(NamedTuple):
    """What holds for one step only. There is room for every user."""

    exposed: Ints
    prompted: Ints
    sums: Ints  # for each prompted user, the six sums that the network gives
    fields: Floats  # for each prompted user, on arousal and on valence
    first_words: Ints
    second_words: Ints
    picked: Ints  # this and the next: a short list within one phase
    places: Ints


class Posts(NamedTuple):
    """Posts by id, and the step's lists of them."""

    state: Records
    active: Ints  # this and the next: the window
    terms: Ints
    open: Ints  # by id, and so by age
    reach: Floats  # the running total of choice weights along `open`, anew from the first fresh one
    mood: Ints  # likewise for V, in units of 1/SCALE


class World(NamedTuple):
    clock: Records
    users: Users
    calendar: Calendar
    posts: Posts
    actions: Records
    scratch: Scratch
    exposed: Ints  # by step, the number of exposed users


def constants_of(config: Config, seed: int) -> Constants:
    samplers = {name: sampler_for(getattr(config, name), grid) for name, grid in GRIDS.items()}
    delay = samplers["delay"]
    shorter = np.append(0, delay.limits)[np.searchsorted(delay.values, np.arange(HORIZON + 1))]
    return Constants(
        keys=np.array([key_for(seed, purpose) for purpose in Purpose], dtype=np.uint64),
        traits=traits_of(config),
        shorter_than=shorter,
        fresh_steps=config.fresh_steps,
        neutral_band=config.neutral_band,
        most_actions=config.max_actions_per_step,
        draws_once=config.redraw == "on_exposure",
        normalised=config.field_scale == "normalised",
        **samplers,
    )


def traits_of(config: Config, **own: float) -> Records:
    """One group's row. ``kept[i, j]`` is (1 - γ)^(j·256^i), by products alone to be portable."""
    traits = np.zeros(1, TRAITS)
    for name in PERSONAL_PARAMETERS:
        traits[name] = own.get(name, getattr(config, name))
    factor = 1 - traits["decay"][0]
    floor = _FAINTEST if factor else 0.0
    for row in traits["kept"][0]:
        row[:] = np.maximum(np.cumprod(np.append(1.0, np.full(255, factor))), floor)
        factor *= row[-1]
    return traits


def empty_world() -> World:
    clock, bits = np.zeros(1, CLOCK), np.zeros(0, np.uint64)
    clock["step"] = clock["finished"] = -1
    ids = np.zeros(0, np.uint32)  # unsigned, so that indexing needs no check for negative numbers
    return World(
        clock,
        Users(np.zeros(0, USER), ids, np.zeros(0, np.uint16), np.zeros(0, np.int32), ids),
        Calendar(np.zeros(HORIZON, np.uint32), np.zeros(0, ENTRY), bits, bits, ids),
        Posts(
            np.zeros(0, POST),
            ids,
            np.zeros((0, 6), np.int64),
            ids,
            np.zeros(0),
            np.zeros(0, np.int64),
        ),
        np.zeros(0, ACTION),
        Scratch(ids, ids, np.zeros((0, 6), np.int64), np.zeros((0, 2)), ids, ids, ids, ids),
        ids,
    )


@inner
def has_room(world: World, newcomers: int) -> bool:
    """Whether the arrays are sure to hold the next step."""
    now = world.clock[0]
    everyone = now.users + newcomers
    return bool(
        everyone < len(world.users.state)
        and now.posts + everyone <= len(world.posts.state)
        and now.actions + 2 * everyone <= len(world.actions)
    )


def with_room(world: World, newcomers: int, steps: int = 1) -> World:
    """The world with room for these newcomers and steps, and for everyone to act twice."""
    now = world.clock[0]
    if len(world.exposed) <= (last := now["step"] + steps):
        world = world._replace(exposed=grown(world.exposed, 2 * last + 1))
    everyone = int(now["users"]) + newcomers
    if len(world.users.state) <= everyone:
        room = max((everyone // BLOCK + 1) * BLOCK, 2 * len(world.users.state))
        latest, entries, bits, blocks, deferred = world.calendar
        entries = moved(entries, _ENTRIES_PER_USER * room, now["entries"] + 1)
        world = world._replace(
            users=Users._make(grown(array, room) for array in world.users),
            calendar=Calendar(
                latest,
                entries,
                grown(bits, room // BLOCK),
                grown(blocks, room // BLOCK**2 + 1),
                moved(deferred, 2 * room, now["deferred"]),
            ),
            scratch=Scratch._make(moved(array, room, now["users"]) for array in world.scratch),
        )
    if len(world.posts.state) < (posts := now["posts"] + everyone):
        state, *lists = world.posts
        arrays = (moved(array, 2 * posts, now["posts"]) for array in lists)
        world = world._replace(posts=Posts(grown(state, 2 * posts), *arrays))
    if len(world.actions) < (actions := now["actions"] + 2 * everyone):
        world = world._replace(actions=moved(world.actions, 4 * actions, now["actions"]))
    return world


def moved(array: Any, length: int, in_use: int) -> Any:
    """A longer array with the entries in use. The rest is unset, and takes no memory as yet."""
    longer = np.empty((length, *array.shape[1:]), array.dtype)
    in_use = min(in_use, len(array))
    # As bytes, since NumPy copies records field by field.
    longer[:in_use].view(np.uint8)[...] = array[:in_use].view(np.uint8)
    return longer


def grown(array: Any, length: int) -> Any:
    """A longer copy, filled up with zeros."""
    longer = moved(array, length, len(array))
    longer[len(array) :].view(np.uint8)[...] = 0
    return longer
