"""Titles and texts whose words fit a topic and a valence."""

import numpy as np

from emograph.arrays import Floats, Ints
from emograph.sample.topics import TOPICS

_TITLES = (
    "The {} and the {}",
    "About the {} and the {}",
    "{} or {}?",
    "What about the {}, after the {}?",
    "From the {} to the {}",
)
_OPENINGS = (
    "About the {}:",
    "As for the {},",
    "On the {},",
    "After the {},",
    "With the {},",
    "Next to the {},",
)
_BOUNDS = (-0.5, -0.25, -0.03, 0.03, 0.25, 0.5)
# For each range of valence between those bounds, from the most negative.
_REMARKS = (
    (
        "I hate the {}, it is a disgusting disgrace!",
        "the {} is the worst, and I am furious!",
        "what a horrible, stupid {}!",
        "I am sick of this awful, useless {}!",
    ),
    (
        "the {} is bad.",
        "I am annoyed by the {}.",
        "the {} has been so disappointing.",
        "I am upset about the {}.",
    ),
    (
        "I have my doubts about the {}.",
        "the {} is a bit of a problem.",
        "I am slightly worried about the {}.",
        "the {} was somewhat dull.",
    ),
    (
        "the {} is on Tuesday.",
        "there is a page on the {}.",
        "it is the same as the {}.",
        "they also mention the {}.",
    ),
    (
        "the {} seems okay.",
        "the {} is fine by me.",
        "I am somewhat hopeful about the {}.",
        "the {} looks fair enough.",
    ),
    (
        "the {} is good.",
        "I am glad about the {}.",
        "thanks for the {}.",
        "I enjoyed the {}.",
    ),
    (
        "I love the {}, it is wonderful!",
        "the {} is the best, and I am delighted!",
        "what a brilliant, lovely {}!",
        "thank you for this excellent, amazing {}!",
    ),
)


def titles(topics: Ints, seed: int) -> list[str]:
    """A title for each thread."""
    draws = np.random.default_rng([seed, 2]).integers(2**30, size=(len(topics), 3)).tolist()
    return [
        _pick(_TITLES, form).format(*_two_words(topic, one, other)).capitalize()
        for topic, (form, one, other) in zip(topics.tolist(), draws, strict=True)
    ]


def texts(topics: Ints, valence: Floats, seed: int) -> list[str]:
    """A text for each action."""
    draws = np.random.default_rng([seed, 3]).integers(2**30, size=(len(topics), 4)).tolist()
    moods = np.digitize(valence, _BOUNDS).tolist()
    return [
        f"{_pick(_OPENINGS, opening)} {_pick(_REMARKS[mood], remark)}".format(
            *_two_words(topic, one, other)
        )
        for topic, mood, (opening, remark, one, other) in zip(
            topics.tolist(), moods, draws, strict=True
        )
    ]


def _two_words(topic: int, one: int, other: int) -> tuple[str, str]:
    words = TOPICS[topic].words
    return _pick(words, one), _pick(words, one + 1 + other % (len(words) - 1))


def _pick(choices: tuple[str, ...], draw: int) -> str:
    return choices[draw % len(choices)]
