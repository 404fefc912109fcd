"""How good forecasts are: 12 origins in each real log's second half, and a made-up fading site."""

from dataclasses import replace

import numpy as np

import emograph
from benchmarks.measure import DATA, REDDIT, Result

LOGS = {
    "reddit-2006": (REDDIT, "7d"),
    "fb-forum": (DATA / "fb-forum", "7d"),
    "se-quantum": (DATA / "se-quantum", "7d"),
    "se-travel": (DATA / "se-travel", "28d"),
}
WIDEST = {"reddit-2006": 0.62, "se-travel": 0.586}


def results(name, test):
    scores = test.scores.set_index(["measure", "score"])
    for work, row, rivals, most in [
        ("error in actions / last period's", ("actions", "error"), ["last_period"], 1.1),
        ("who / last period or nobody", ("who", "error"), ["last_period", "nobody"], 1),
        (
            "Brier / last period or nobody",
            ("who_is_active", "brier"),
            ["last_period", "nobody"],
            0.7,
        ),
    ]:
        each = scores.loc[row].dropna()
        detail = ", ".join(f"{method} {score:.3g}" for method, score in each.items())
        yield Result(f"{name}: {work}", each["twin"] / each[rivals].min(), "x", None, most, detail)
    actions = test.coverage.set_index("measure").loc["actions"]
    yield Result(f"{name}: 90% intervals that hold", actions["covered"], "", at_least=0.666)
    yield Result(
        f"{name}: log(high / low)", actions["width"], "", None, WIDEST.get(name), test.trust
    )


def measure():
    errors, covered = [], []
    for name, (source, horizon) in LOGS.items():
        rows = list(results(name, emograph.backtest(source, horizon=horizon)))
        errors.append(rows[0].value)
        covered.append(rows[3].value)
        yield from rows
    mean = np.exp(np.mean(np.log(errors)))
    yield Result("Error in actions / last period's, geometric mean", mean, "x", at_most=0.85)
    yield Result("All 90% intervals that hold", np.mean(covered), "", 0.8, 0.97)
    fading = emograph.sample_forum(18_000, days=180, half_life=30)
    for row in results("made-up, fading", emograph.backtest(fading)):
        yield replace(row, at_least=None, at_most=None)  # the targets are for the real logs
