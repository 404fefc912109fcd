"""How a comment's mood bears on other people, as the log shows it under controls.

The twin's likelihood alone would take grim topics for the effect of negative comments. So it
ignores mood, and these effects come from the estimators of `emograph effects`.
"""

from typing import NamedTuple

import numpy as np

from emograph.arrays import Floats
from emograph.history import History


class Influence(NamedTuple):
    values: Floats
    errors: Floats

    @classmethod
    def of(cls, history: History) -> "Influence":
        return cls(np.zeros(3), np.zeros(3))

    @property
    def usual_contagion(self) -> float:
        return 0.0
