"""The paper's description of its five groups of users, as measures.

Two groups fade early with a balanced charge. The largest lasts and is negative, at moderate valence
and arousal.
"""

import numpy as np
import pandas as pd

from emograph.history import History

FADED, LASTING = 0.25, 0.5  # actions in the run's last quarter, over those in the group's busiest
BALANCED = 0.2  # charge per action, either way


def group_measures(history: History, groups: "pd.Series[int]") -> dict[str, float]:
    """Hold the groups against that description. `groups` gives each user's group by their id."""
    actions = history.actions.assign(
        group=history.actions["user"].map(groups),
        quarter=4 * history.actions["step"] // (history.step + 1),
        charge=history.polarity,
    ).dropna(subset="group")
    if actions.empty:
        return {}
    by_quarter = pd.crosstab(actions["group"], actions["quarter"]).reindex(columns=range(4))
    left = by_quarter[3].fillna(0) / by_quarter.max(axis=1)
    means = actions.groupby("group")[["charge", "valence", "arousal"]].mean()
    fading, largest = means.loc[left < FADED, "charge"], int(groups.mode().iloc[0])
    charge, valence, arousal = means.loc[largest].to_numpy(np.float64).tolist()
    return {
        "fading_groups": len(fading),
        "fading_balanced": int(len(fading) > 0 and (fading.abs() <= BALANCED).all()),
        "largest_lasts": int(left[largest] >= LASTING and charge < -BALANCED),
        "largest_valence": valence,
        "largest_arousal": arousal,
    }
