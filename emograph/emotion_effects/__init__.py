"""What emotion does on a real forum: contagion, replies to negative comments, newcomers' return."""

from emograph.emotion_effects.estimates import Estimates, estimate_effects

__all__ = ["Estimates", "estimate_effects"]
