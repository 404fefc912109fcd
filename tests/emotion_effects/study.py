"""The table of accuracy in docs/effects.md: ``python -m tests.emotion_effects.study [SEEDS]``."""

import sys

import numpy as np

from emograph.emotion_effects import estimate_effects
from emograph.emotion_effects.findings import REACH
from tests.emotion_effects.forums import FORUMS


def study(forum, seeds, contagion, ratio):
    """The mean contagion and ratio, and by run whether each interval holds the truth."""
    found = [estimate_effects(forum(seed, contagion, ratio)) for seed in seeds]
    values, errors = np.array([[(it.value, it.error) for it in each] for each in found]).T
    missed = np.abs(values.T - [contagion, np.log(ratio), 0]) > REACH * errors.T
    return values[0].mean(), np.exp(values[1]).mean(), ~missed


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 20
    for name, forum in FORUMS.items():
        for planted in ((0, 1), (0.15, 1.8)):
            contagion, ratio, held = study(forum, range(100, 100 + count), *planted)
            print(
                f"{name}, planted {planted}: contagion {contagion:.3f}, ratio {ratio:.2f}; all "
                f"three intervals hold the truth in {held.all(axis=1).sum()} of {count} runs",
                flush=True,
            )
