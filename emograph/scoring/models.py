"""The scorers that run a neural network, by the names that users give them."""

from collections.abc import Sequence
from typing import Protocol

ENCODERS = ("encoder", "multilingual")
_CLASSIFIER = "hf:"


class Model(Protocol):
    """Gives each text a row of numbers, which depends on that text alone.

    Attributes:
        outputs: What the numbers are: ``valence`` and ``arousal``, or a classifier's labels.
        identity: Differs between any two models whose numbers may differ.
    """

    outputs: Sequence[str]
    identity: str
    english_only: bool

    def name(self, emotion: str) -> str:
        """What pages call this scorer."""

    def load(self) -> None:
        """Fetch and load the network. A log whose scores are all cached never needs it."""

    def score(self, text: str) -> Sequence[float]:
        """One number for each of `outputs`. Several threads may call this at once."""


def is_encoder(choice: object) -> bool:
    return isinstance(choice, str) and choice.partition(":")[0] in ENCODERS


def is_classifier(choice: object) -> bool:
    return isinstance(choice, str) and choice.startswith(_CLASSIFIER)


def reads_text(choice: object) -> bool:
    """Whether this value of ``--valence`` or ``--arousal`` is a scorer, and not a column."""
    return choice == "vader" or callable(choice) or is_encoder(choice) or is_classifier(choice)


def open_model(choice: str) -> Model:
    """The model for ``encoder``, ``multilingual``, either with ``:FOLDER``, or ``hf:MODEL``."""
    kind, _, place = choice.partition(":")
    if is_classifier(choice):
        from emograph.scoring.classifier import Classifier

        return Classifier(place)
    from emograph.scoring.encoder import EncoderScorer

    return EncoderScorer(kind, place)
