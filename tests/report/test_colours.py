"""Colours that stand side by side stay apart for red-green colour-blind readers."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from emograph.app.drawing import MOODS
from emograph.report import colours

# On linear RGB, from Machado, Oliveira and Fernandes (2009).
SIGHTS = {
    "usual": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
}
XYZ_OVER_WHITE = np.array([[0.434, 0.376, 0.190], [0.213, 0.715, 0.072], [0.018, 0.109, 0.873]])


def cielab(colour, sight):
    linear = np.array(to_rgb(colour)) ** 2.2
    x, y, z = np.cbrt(XYZ_OVER_WHITE @ (SIGHTS[sight] @ linear).clip(0, 1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("sight", SIGHTS)
@pytest.mark.parametrize(
    "palette", [(*colours.GROUPS, colours.NEUTRAL), MOODS.values()], ids=["communities", "moods"]
)
def test_every_two_colours_are_far_apart(palette, sight):
    seen = [cielab(colour, sight) for colour in palette]
    assert min(np.linalg.norm(one - other) for one, other in combinations(seen, 2)) > 18
