"""Hands the built-in interventions that are at work to their compiled code."""

import math

import numpy as np

from emograph.arrays import Ints
from emograph.interventions import (
    Bots,
    CloseThreads,
    CoolingOff,
    FieldNoise,
    Group,
    Hide,
    Ranking,
    Shock,
    Surge,
)
from emograph.model import built_ins
from emograph.model.memory import MemoryNetwork
from emograph.model.randomness import key_for
from emograph.model.site import SimulatedSite
from emograph.model.steps import Phase, phase_set

_KINDS = {  # by exact class, since a subclass may do something else
    Bots: (built_ins.BOTS, Phase.AFTER_ACTIONS),
    CloseThreads: (built_ins.CLOSE_THREADS, Phase.MODERATE),
    CoolingOff: (built_ins.COOLING_OFF, Phase.AFTER_ACTIONS),
    FieldNoise: (built_ins.NOISE, Phase.ON_FIELDS),
    Group: (built_ins.GROUP, Phase.BEFORE_STEP),
    Hide: (built_ins.HIDE, Phase.AFTER_ACTIONS),
    Ranking: (built_ins.RANKING, Phase.BEFORE_STEP),
    Shock: (built_ins.SHOCK, Phase.BEFORE_STEP),
    Surge: (built_ins.SURGE, Phase.BEFORE_STEP),
}
_WEIGHINGS = {
    "popular": built_ins.POPULAR,
    "random": built_ins.EQUAL,
    "equal": built_ins.EQUAL,
    "newest": built_ins.NEWEST,
    "negative": built_ins.NEGATIVE,
    "positive": built_ins.POSITIVE,
}
_SHORTEST_SPAN = 12  # fewer steps are not worth the wait for the compiler
_MOST_GROUPS = 6  # every mix of them is made beforehand


def can_compile(site: SimulatedSite) -> bool:
    """Whether the next steps have work for `take_planned_steps`, and none that needs Python."""
    listed = [each.intervention for each in site.at_work]
    return (
        bool(listed or site.takedowns[0])
        and all(type(each) in _KINDS for each in listed)
        and all(each.last_step - each.first_step >= _SHORTEST_SPAN for each in listed)
        and sum(isinstance(each, Group) for each in listed) <= _MOST_GROUPS
        and not site.regroups_everyone()
    )


def take_planned_steps(site: SimulatedSite, network: MemoryNetwork, arrivals: Ints) -> None:
    """Take steps as `take_steps` does, with the interventions that are at work."""
    settings = np.zeros(len(site.at_work), built_ins.SETTINGS)
    table: list[int] = []
    phases, groups, spare, shocks = {Phase.MODERATE}, {0}, 0, 0
    for own, (each, place, stream) in zip(settings, site.at_work, strict=True):
        for name in set(settings.dtype.names or ()) & set(type(each).model_fields) - {"kind"}:
            own[name] = getattr(each, name)
        own["kind"], phase = _KINDS[type(each)]
        own["keys"] = [key_for(site.seed, stream, draw) for draw in (0, 1)]
        own["first"] = len(table)
        phases.add(phase)
        match each:
            case Bots():
                own["weighing"] = _WEIGHINGS[each.targets]
                table += [site.bots.get((stream, bot), 0) for bot in range(each.count)]
                spare += each.count
            case Ranking():
                own["weighing"] = built_ins.BY_AGE if each.by == "newest" else _WEIGHINGS[each.by]
            case Shock():
                own["first"], shocks = shocks, shocks + 1
            case Surge():
                own["margin"] = each.margin
                spare += math.ceil(each.rate) + 1
            case Group():
                joined = {old: site.regrouped(old, place, each.parameters) for old in groups}
                table += [joined.get(old, 0) for old in range(max(groups) + 1)]
                groups.update(joined.values())
    site.make_room(int(arrivals[site.step + 1 :].sum()) + spare)
    world = site.world
    site.make_room_for_takedowns(
        len(world.actions) * int((settings["kind"] == built_ins.HIDE).sum())
    )
    reached = np.empty((shocks, len(world.users.state)), np.uint32)
    weights = np.empty(len(world.posts.state))
    plan = built_ins.Plan(settings, np.array(table, np.int64), reached, site.takedowns, weights)
    links, left = network.links_for(world), phase_set(*phases)
    built_ins.take_steps_with(plan, world, site.constants, links, arrivals, spare, left)
    for own, (each, _, stream) in zip(settings, site.at_work, strict=True):
        if isinstance(each, Bots):
            users = plan.table[own["first"] :][: each.count].tolist()
            site.bots.update(((stream, bot), user) for bot, user in enumerate(users) if user)
