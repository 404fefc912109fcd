"""What emotion does on a real forum: contagion, replies to negative comments, newcomers' return."""

from emograph.emotion_effects.estimates import Estimates, estimate_effects
from emograph.emotion_effects.findings import Findings, find_effects

__all__ = ["Estimates", "Findings", "estimate_effects", "find_effects"]
