"""Making the same choices in two futures, as far as a measure allows.

One action more or less would shift every later draw by recency, and the pair would drift apart by
chance. So an action that also happened without the measure follows the same earlier action as it
did there, unless that one is gone, or its own draw falls on something new (a maximal coupling).
"""

from typing import Any

import numpy as np

from emograph.model.compiled import inner
from emograph.twin.kernels import as_int
from emograph.twin.past import NONE
from emograph.twin.world import Trace, World


@inner
def _slot(trace: Trace, key: Any) -> int:
    """In an open-addressed table whose size is a power of two."""
    last = len(trace.slots) - 1
    slot = as_int(key & np.uint64(last))
    while trace.slots[slot] != NONE and trace.keys[trace.slots[slot]] != key:
        slot = (slot + 1) & last
    return int(slot)


@inner
def _find(trace: Trace, key: Any) -> int:
    return int(trace.slots[_slot(trace, key)])


@inner
def remember(world: World, key: Any, at: int, followed: int) -> None:
    trace, place = world.trace, at - world.settings[0].known_actions
    if len(trace.keys):
        trace.keys[place], trace.followed[place] = key, followed
        trace.slots[_slot(trace, key)] = place


@inner
def paired(world: World, key: Any, drawn: int) -> int:
    """The action that this one followed without the measure, or else the one just drawn."""
    own, base, known = world.trace, world.base, world.settings[0].known_actions
    if not len(base.keys) or (drawn >= known and _find(base, own.keys[drawn - known]) == NONE):
        return drawn
    place = _find(base, key)
    followed = NONE if place == NONE else base.followed[place]
    if followed >= known:
        place = _find(own, base.keys[followed - known])
        followed = NONE if place == NONE else known + place
    return drawn if followed == NONE else int(followed)
