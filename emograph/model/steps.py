"""The order of a step's phases, for both engines and for runs with or without interventions."""

from enum import IntEnum
from typing import Any

from emograph.arrays import Ints
from emograph.model import memory, phases, schedule
from emograph.model.compiled import compiled
from emograph.model.state import Constants, World, has_room


class Phase(IntEnum):
    """The phases of a step, in their order."""

    BEGIN = 0  # sum up the active posts, list the open ones and admit the newcomers
    BEFORE_STEP = 1  # a hook of interventions
    FIND_EXPOSED = 2  # the network's work
    PROMPT = 3  # the exposed draw new delays, and those who are due are listed
    ADD_UP = 4  # the network's work
    PERCEIVE = 5  # the sums become fields
    ON_FIELDS = 6  # a hook
    ACT = 7  # the prompted users update their emotions, and some of them write
    AFTER_ACTIONS = 8  # a hook
    RECORD = 9  # the network's work; a runaway step does not get this far
    MODERATE = 10  # the closures and takedowns that interventions asked for
    FINISH = 11


STOPPED = -1


def phase_set(*chosen: Phase) -> int:
    """These phases as the bits of one number."""
    return sum(1 << phase for phase in set(chosen))


@compiled
def take_steps(  # noqa: C901
    world: World, constants: Constants, links: memory.Links, arrivals: Ints, spare: int, left: int
) -> Any:
    """Go on from the clock's phase, until a phase comes that is `left` to the caller.

    Args:
        world: The state, which is changed.
        constants: The config and the seed.
        links: The network, unless its phases are left to the caller.
        arrivals: The newcomers by step, from step 0 to the last step to take.
        spare: The most users that interventions add in a step.
        left: A `phase_set`.

    Returns:
        The phase to carry out before the next call. Or else `STOPPED`: after the last step, before
        a step for which the arrays may be too small, or within a runaway step.
    """
    now, posts, scratch = world.clock[0], world.posts, world.scratch
    while True:
        phase = now.phase
        if phase == Phase.BEGIN.value and (
            now.step + 1 >= len(arrivals) or not has_room(world, arrivals[now.step + 1] + spare)
        ):
            return STOPPED
        too_busy = now.step > 0 and now.actions - now.first_action > constants.most_actions
        if phase == Phase.RECORD.value and too_busy:
            return STOPPED
        now.phase = 0 if phase == Phase.FINISH.value else phase + 1
        if left >> phase & 1:
            return phase
        if phase == Phase.BEGIN.value:
            phases.begin(world, constants, arrivals[now.step + 1])
        elif phase == Phase.FIND_EXPOSED.value:
            now.exposed = memory.find_exposed(links, posts.active[: now.active], scratch.exposed)
        elif phase == Phase.PROMPT.value:
            schedule.prompt(world, constants)
        elif phase == Phase.ADD_UP.value:
            memory.add_up(links, posts.terms, scratch.prompted[: now.prompted], scratch.sums)
        elif phase == Phase.PERCEIVE.value and now.step:
            phases.perceive(world, constants)
        elif phase == Phase.ACT.value:
            phases.act(world, constants, scratch.picked[: phases.update(world, constants)])
        elif phase == Phase.RECORD.value:
            written = world.actions[now.first_action : now.actions]
            memory.add_links(links, written["user"], written["post"])
        elif phase == Phase.FINISH.value:
            phases.finish(world)
