"""The actions that are yet to happen, in time order."""

from typing import Any

from emograph.arrays import Floats
from emograph.model.compiled import inner
from emograph.twin.kernels import as_int
from emograph.twin.world import QUEUED, WAITING, World


@inner
def schedule(world: World, time: float, key: Any, parent: int, cause: int, detail: int) -> None:
    """Queue an action, unless it lies beyond the horizon. The caller notices a full queue."""
    number, heap = world.tally[QUEUED], world.waiting
    if time >= world.settings[0].horizon or number == len(world.queued):
        return
    child = world.queued[number]
    child.key, child.parent, child.cause, child.detail = key, parent, cause, detail
    place = world.tally[WAITING]
    while place and heap[(place - 1) >> 1].time > time:
        heap[place] = heap[(place - 1) >> 1]
        place = (place - 1) >> 1
    heap[place].time, heap[place].child = time, number
    world.tally[QUEUED] += 1
    world.tally[WAITING] += 1


@inner
def take_next(world: World) -> tuple[float, int]:
    """The earliest time, and its place in the queue."""
    heap = world.waiting
    time, child = heap[0].time, heap[0].child
    world.tally[WAITING] -= 1
    last, place = world.tally[WAITING], 0
    while 2 * place + 1 < last:
        below = 2 * place + 1
        below += heap[below + 1].time < heap[below].time
        if below == last or heap[last].time <= heap[below].time:
            break
        heap[place] = heap[below]
        place = below
    heap[place] = heap[last]
    return time, child


@inner
def first_above(values: Floats, bound: float, low: Any, high: int) -> int:
    """The first place from `low` to `high` whose value exceeds the bound, or else `high`."""
    while low < high:
        middle = (low + high) >> 1
        if values[middle] > bound:
            high = middle
        else:
            low = middle + 1
    return int(low)


@inner
def convert(time: float, clock: Floats, other: Floats) -> float:
    """A time on one clock as a time on the other, between their matching readings."""
    after = first_above(clock, time, as_int(1), len(clock) - 1)
    part = (time - clock[after - 1]) / (clock[after] - clock[after - 1])
    return float(other[after - 1] + part * (other[after] - other[after - 1]))
