"""How Neo4j Browser draws a run: titles and names as captions, and a forecast's future in green."""

import json

_TEXT = {"text-color-internal": "#2A2C34"}
_RULES = {
    "node.User": {"color": "#8DCCF0", "border-color": "#5CA8D6", "caption": "{name}", **_TEXT},
    "node.Post": {
        "color": "#ECD9BC",
        "border-color": "#C0A378",
        "diameter": "80px",
        "caption": "{title} {keywords} {name}",
        **_TEXT,
    },
    "node.Community": {
        "color": "#FFE081",
        "border-color": "#D9B43A",
        "diameter": "100px",
        "caption": "{id} {name}",
        **_TEXT,
    },
    "node.Simulated": {"color": "#A9E5B2", "border-color": "#228833", "border-width": "4px"},
}
STYLE_COMMAND = f"style {json.dumps(_RULES)}"  # typed in Browser, it begins with a colon
