"""Random numbers as a function of (seed, purpose, step, user).

The generator is Threefry-2x32 with 20 rounds (Salmon, Moraes, Dror and Shaw, SC 2011). Nothing
depends on the order of draws, so there is no state to keep, a draw can be made late or skipped, and
two scenarios use the same random numbers.
"""

from enum import IntEnum
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy import uint32, uint64
from numpy.typing import ArrayLike

from emograph.arrays import Floats, Ints
from emograph.config.distributions import Distribution, Grid
from emograph.model.compiled import compiled, inner

WORD = 2**32  # a draw is two whole numbers below this
LASTING = WORD - 1  # stands for the step in a draw that is the same in every step
_GUIDE_SHIFT = 18


class Purpose(IntEnum):
    """What a draw's two words decide."""

    EMOTION = 0  # a newcomer's arousal; their valence
    POSTING = 1  # a newcomer's chance of opening a post
    EXPOSURE = 2  # an exposed user's new delay; whether they pay attention
    DECISION = 3  # an updated user's next delay; whether they act
    ACTION = 4  # whether to open a post; its lifetime, or else which fresh post
    OLD_POST = 5  # whether to add a comment on an old post; which one
    ARRIVAL_COUNT = 6
    ARRIVAL_NOISE = 7


@inner
def _four_rounds(x: Any, y: Any, r0: int, r1: int, r2: int, r3: int) -> tuple[Any, Any]:
    # Numba widens every result to 64 bits; narrowing it again lets loops use 32-bit vectors.
    x = uint32(x + y)
    y = uint32(uint32(y << r0 | y >> (32 - r0)) ^ x)
    x = uint32(x + y)
    y = uint32(uint32(y << r1 | y >> (32 - r1)) ^ x)
    x = uint32(x + y)
    y = uint32(uint32(y << r2 | y >> (32 - r2)) ^ x)
    x = uint32(x + y)
    y = uint32(uint32(y << r3 | y >> (32 - r3)) ^ x)
    return x, y


@inner
def threefry(key: Any, step: Any, user: Any) -> tuple[Any, Any]:
    """Two random words for a 64-bit key and a counter of two words."""
    k0, k1 = uint32(key), uint32(key >> uint64(32))
    k2 = uint32(k0 ^ k1 ^ uint32(0x1BD11BDA))
    x, y = _four_rounds(uint32(uint32(step) + k0), uint32(uint32(user) + k1), 13, 15, 26, 6)
    x, y = _four_rounds(uint32(x + k1), uint32(y + k2 + uint32(1)), 17, 29, 16, 24)
    x, y = _four_rounds(uint32(x + k2), uint32(y + k0 + uint32(2)), 13, 15, 26, 6)
    x, y = _four_rounds(uint32(x + k0), uint32(y + k1 + uint32(3)), 17, 29, 16, 24)
    x, y = _four_rounds(uint32(x + k1), uint32(y + k2 + uint32(4)), 13, 15, 26, 6)
    return uint32(x + k2), uint32(y + k0 + uint32(5))


@inner
def in_whole_vectors(count: Any) -> Any:
    """A count rounded up, since a remainder would be drawn without vector instructions."""
    return (count + 31) & -32


@inner
def _four_rounds_each(first: Ints, second: Ints, keys: Any, turns: Any) -> None:
    for index in range(len(first)):
        x, y = uint32(first[index] + keys[0]), uint32(second[index] + keys[1])
        first[index], second[index] = _four_rounds(x, y, turns[0], turns[1], turns[2], turns[3])


@compiled
def draw_in_place(key: Any, step: int, count: int, first: Ints, second: Ints) -> None:
    """Replace the users in `first` by their first words, and put their second words beside.

    This is `threefry` in five passes. A round waits for the one before it, and only in a short loop
    does the processor fill that time with the next users.
    """
    k0, k1 = uint32(key), uint32(key >> uint64(32))
    k2 = uint32(k0 ^ k1 ^ uint32(0x1BD11BDA))
    first, odd, even = first[:count], (13, 15, 26, 6), (17, 29, 16, 24)
    for index in range(count):
        x, y = uint32(uint32(step) + k0), uint32(first[index] + k1)
        first[index], second[index] = _four_rounds(x, y, 13, 15, 26, 6)
    _four_rounds_each(first, second, (k1, uint32(k2 + 1)), even)
    _four_rounds_each(first, second, (k2, uint32(k0 + 2)), odd)
    _four_rounds_each(first, second, (k0, uint32(k1 + 3)), even)
    for index in range(count):
        x, y = uint32(first[index] + k1), uint32(second[index] + k2 + uint32(4))
        x, y = _four_rounds(x, y, 13, 15, 26, 6)
        first[index], second[index] = uint32(x + k2), uint32(y + k0 + uint32(5))


def words(key: int, step: int, users: ArrayLike) -> tuple[Ints, Ints]:
    """Both random words for each of `users`."""
    first = np.array(users, dtype=uint32, ndmin=1)
    second = np.empty_like(first)
    draw_in_place(uint64(key), step, len(first), first, second)
    return first, second


@lru_cache(maxsize=1024)
def key_for(seed: int, purpose: int, variant: int = 0) -> int:
    """The key of one purpose's stream: the purpose, enciphered with the seed."""
    low, high = words(seed, int(purpose), variant)
    return int(high[0]) * WORD + int(low[0])


class Sampler(NamedTuple):
    """A distribution's quantile function: a word picks the first value whose limit exceeds it."""

    values: Floats
    limits: Ints
    guide: Ints  # where to start looking, by the word's leading bits


@lru_cache(maxsize=32)
def sampler_for(distribution: Distribution, grid: Grid) -> Sampler:
    values, chances = distribution.table(grid)
    cumulative = np.cumsum(chances)
    limits = np.rint(cumulative / cumulative[-1] * WORD).astype(np.int64)
    guide = np.searchsorted(limits, np.arange(0, WORD + 1, 2**_GUIDE_SHIFT), side="right")
    return Sampler(values, limits, np.minimum(guide, len(limits) - 1).astype(uint32))


@inner
def sample(sampler: Sampler, word: Any) -> Any:
    # Interpolating the guide is right or one short nearly always, so neither loop is entered.
    cell, within = uint32(word >> _GUIDE_SHIFT), uint64(word & (2**_GUIDE_SHIFT - 1))
    low, high = uint64(sampler.guide[cell]), uint64(sampler.guide[uint32(cell + 1)])
    index = low + ((high - low) * within >> uint64(_GUIDE_SHIFT))
    index += uint64(sampler.limits[index] <= word)
    while sampler.limits[index] <= word:
        index += uint64(1)
    while index > low and sampler.limits[index - uint64(1)] > word:
        index -= uint64(1)
    return sampler.values[index]
