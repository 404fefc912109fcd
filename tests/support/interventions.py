"""Each built-in intervention at work, and the setting that takes its strength away."""

SPAN = {"start": 20, "end": 90}
EVERY_KIND = {
    "bots": ({"valence": -0.9, "count": 5, "rate": 0.5}, {"rate": 0}),
    "group": ({"share": 0.4, "activation": 1, "decay": 0.2, "attention": 0.5}, {"share": 0}),
    "cooling-off": ({"steps": 30, "below": -0.1}, {"steps": 0}),
    "hide": ({"share": 0.7, "below": -0.1, "delay": 1}, {"share": 0}),
    "close-threads": ({"below": -1}, {"share": 0}),
    "ranking": ({"by": "newest"}, {"strength": 0}),
    "surge": ({"rate": 1.5}, {"rate": 0}),
    "shock": ({"valence": -0.3, "arousal": 0.1, "share": 0.5}, {"valence": 0, "arousal": 0}),
    "noise": ({"valence": 0.5, "arousal": 0.2}, {"valence": 0, "arousal": 0}),
}


def at_work(kind):
    return {"kind": kind, **SPAN, **EVERY_KIND[kind][0]}


def without_strength(kind):
    return {**at_work(kind), **EVERY_KIND[kind][1]}
