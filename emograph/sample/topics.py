"""The made-up forum's six topics, from the grimmest to the most cheerful."""

from typing import NamedTuple


class Topic(NamedTuple):
    """A topic's usual valence, its share of visits, the replies per comment, and its words."""

    name: str
    tone: float
    share: float
    replies: float
    words: tuple[str, ...]


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


# fmt: off
TOPICS = (
    Topic("council", -0.20, 0.21, 0.40, _words(
        "council, budget, election, mayor, tax, ballot, committee, referendum, petition, "
        "council budget, mayor election, tax bill")),
    Topic("traffic", -0.12, 0.19, 0.37, _words(
        "traffic, parking, bus, roadworks, junction, tram, bridge, timetable, bypass, "
        "bus lane, parking permit, traffic light")),
    Topic("housing", -0.02, 0.17, 0.33, _words(
        "rent, landlord, lease, mortgage, boiler, roof, deposit, tenant, flat, "
        "rent deposit, landlord letter, flat lease")),
    Topic("football", 0.08, 0.15, 0.30, _words(
        "football, match, goalkeeper, referee, league, stadium, coach, derby, lineup, "
        "football league, cup match, league table")),
    Topic("cooking", 0.18, 0.14, 0.27, _words(
        "recipe, bread, soup, oven, sourdough, curry, pastry, noodles, dough, "
        "bread recipe, soup recipe, sourdough bread")),
    Topic("gardening", 0.26, 0.14, 0.24, _words(
        "garden, compost, tomatoes, seeds, greenhouse, hedge, soil, orchard, seedlings, "
        "garden soil, tomato seeds, garden compost")),
)
# fmt: on
