"""Hidden actions that are still visible, queued by the last step in which they are seen.

The queue is a binary heap in an array. Entry 0 is its length, and every other entry is a step in
the upper 32 bits and an action's number in the lower.
"""

from emograph.arrays import Ints, Records
from emograph.model.compiled import compiled


@compiled
def enqueue(queue: Ints, step: int, action: int) -> None:
    queue[0] += 1
    place, entry = queue[0], step << 32 | action
    while place > 1 and queue[place >> 1] > entry:
        queue[place] = queue[place >> 1]
        place >>= 1
    queue[place] = entry


@compiled
def take_down(queue: Ints, clock: Records, actions: Records, posts: Records) -> None:
    """Remove the actions whose last visible step is the one under way."""
    while queue[0] and queue[1] >> 32 <= clock[0].step:
        number = queue[1] & 0xFFFFFFFF
        action = actions[number]
        if action.visible and number < clock[0].first_action:  # a newer one is not counted yet
            posts[action.post].actions -= 1
            posts[action.post].charge -= action.polarity
        action.visible = False
        entry, place = queue[queue[0]], 1
        queue[0] -= 1
        while 2 * place <= queue[0]:
            child = 2 * place
            if child < queue[0] and queue[child + 1] < queue[child]:
                child += 1
            if queue[child] >= entry:
                break
            queue[place], place = queue[child], child
        queue[place] = entry
