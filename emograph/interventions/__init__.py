"""Bots, moderation and outside events: small typed objects that a config lists."""

from emograph.interventions.base import Intervention, Steps, parse_intervention
from emograph.interventions.events import FieldNoise, Shock, Surge
from emograph.interventions.moderation import CloseThreads, Hide, Ranking
from emograph.interventions.participants import Bots, CoolingOff, Group
from emograph.interventions.site import Site

__all__ = [
    "Bots",
    "CloseThreads",
    "CoolingOff",
    "FieldNoise",
    "Group",
    "Hide",
    "Intervention",
    "Ranking",
    "Shock",
    "Site",
    "Steps",
    "Surge",
    "parse_intervention",
]
