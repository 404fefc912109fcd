"""A site on which a run takes milliseconds."""

from emograph.config import Config

SMALL = Config.from_dict(
    {
        "arrivals": {"kind": "constant", "rate": 3},
        "delay": {"kind": "table", "values": [0, 2, 30, 400], "weights": [0.03, 0.1, 0.4, 0.47]},
        "lifetime": {"kind": "constant", "value": 60},
        "posting": {"kind": "constant", "value": 0.05},
        "newcomer_valence": {"kind": "table", "values": [-0.5, 0.5], "weights": [1, 1]},
        "fresh_steps": 30,
    }
)
SERIAL = {"workers": 1, "keep": False}


def with_interventions(*interventions):
    return SMALL.changed({"interventions": list(interventions)})
