"""A search over the readings of the paper and the inputs that it leaves open.

Each round draws many trials and runs them for two days. Those that look best go on for two
weeks, and the best of those for the paper's 25,000 steps. What looks best is predicted by a
regression on all earlier trials.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from emograph.arrays import Floats
from emograph.config import Config
from emograph.experiments.members import Member, Scenario, require_count
from emograph.experiments.paper.claims import CLAIM, COUNTS, FIRST_SEED
from emograph.experiments.paper.inputs import (
    RANGES,
    READINGS,
    START,
    input_settings,
    numbers_at,
    point_of,
)
from emograph.experiments.paper.loss import SEARCHED, loss, predicted, regression
from emograph.experiments.paper.measures import LONG_RUN, USER_NETWORK, FittedMeasures
from emograph.experiments.pool import Pool
from emograph.progress import progress

ROUNDS = 10
# The steps of each stage, and how many trials of each of a round's eight groups enter it.
STAGES = ((576, 250), (USER_NETWORK, 5), (LONG_RUN, 1))
READING_KEYS = list(READINGS[0])

# Per step, by stage. The paper's counts imply some 40 on average, and a runaway is slow.
_MOST_ACTIONS = (100, 250, 250)
_USUAL_ACTIONS_PER_USER = 2.5
_PARENTS, _STRIDE = 3, 0.1


def search_rounds(pool: Pool, rounds: int = ROUNDS) -> Iterator[pd.DataFrame]:
    """Yield all trials so far after each round. More rounds begin with the same trials.

    A trial's row has its ``round``, ``seed``, reading and numbers, the ``runs`` made of it, the
    ``steps`` of the longest, whether that was a ``runaway``, and its measures.
    """
    trials = pd.DataFrame()
    with progress("Searching", require_count("rounds", rounds, 1)) as advance:
        for number in range(rounds):
            trials = pd.concat([trials, _round(pool, number, trials)], ignore_index=True)
            advance(number + 1, f"{trials['runs'].sum():,} runs")
            yield trials


def _round(pool: Pool, number: int, earlier: pd.DataFrame) -> pd.DataFrame:
    rng = np.random.default_rng(number)
    trials = _proposals(earlier, rng).assign(round=number, runs=0, steps=0, runaway=False)
    measures = ["screen_actions", "screen_clipped", *(claim.key for claim in SEARCHED)]
    trials[measures] = np.nan
    chosen = trials
    for stage, (steps, places) in enumerate(STAGES):
        if stage:
            alive = trials.loc[chosen.index].query("not runaway")
            ranked = alive.iloc[np.argsort(_expected_loss(alive, earlier), kind="stable")]
            chosen = ranked.groupby("group").head(places)
        base = Scenario("paper", Config(max_actions_per_step=_MOST_ACTIONS[stage]))
        members = [
            Member(base, row["seed"], steps, settings_of(row)) for row in chosen.to_dict("records")
        ]
        found = pool.summarize(members, FittedMeasures(communities=steps == LONG_RUN), "Trials")
        values = pd.DataFrame(found, index=chosen.index, columns=[*measures, "actions_per_user"])
        if not stage:
            values[measures[:2]] = values[["actions_per_user", "clipped"]]
        trials.update(values[measures].astype(float))
        trials.loc[chosen.index, "runs"] += 1
        trials.loc[chosen.index, "steps"] = steps
        trials.loc[chosen.index, "runaway"] = [not summary for summary in found]
    return trials.drop(columns="group")


def settings_of(trial: dict[Any, Any]) -> dict[str, Any]:
    """A trial's reading and inputs, as changes to a config."""
    reading = {key: trial[key] for key in READING_KEYS}
    return reading | input_settings({key: trial[key] for key in RANGES})


def _proposals(earlier: pd.DataFrame, rng: np.random.Generator) -> pd.DataFrame:
    """Two groups of trials for each reading: half at random, half near its best or `START`."""
    done = finished(earlier)
    rows = []
    for group, reading in enumerate(2 * READINGS):
        points = rng.random((STAGES[0][1], len(RANGES)))
        own = done[(done[READING_KEYS] == pd.Series(reading)).all(axis=1)].head(_PARENTS)
        parents = point_of(START)[None]
        if len(own):
            # Posts are proportional to this number, so a parent's miss can be corrected at once.
            wanted = float(CLAIM["posts_16384"].paper) / own["posts_16384"]
            corrected = own.assign(posts_per_action=own["posts_per_action"] * wanted)
            parents = np.r_[parents, point_of(corrected)]
        near = rng.normal(rng.choice(parents, len(points) // 2), _STRIDE)
        points[: len(near)] = near.clip(0, 1)
        rows += [{"group": group, **reading, **numbers_at(point)} for point in points]
    return pd.DataFrame(rows).assign(seed=rng.integers(FIRST_SEED, size=len(rows)))


def finished(trials: pd.DataFrame) -> pd.DataFrame:
    """The trials that ran to the end, best first, with their ``loss`` and ``matches``."""
    if trials.empty:
        return pd.DataFrame(columns=READING_KEYS)
    done = trials[(trials["steps"] == STAGES[-1][0]) & ~trials["runaway"]]
    matches = sum(done[claim.key].between(claim.low, claim.high) for claim in SEARCHED)
    return done.assign(loss=loss(done), matches=matches).sort_values("loss", kind="stable")


def best_by_reading(trials: pd.DataFrame) -> pd.DataFrame:
    """A row per reading, best first: the ``runs`` that it got, and how its best trial did."""
    done = finished(trials)
    best = done.drop_duplicates(READING_KEYS).set_index(READING_KEYS)
    columns = {
        "runs": trials.groupby(READING_KEYS)["runs"].sum(),
        "full_runs": done.groupby(READING_KEYS).size(),
        "matches": best["matches"],
        "counts": sum(best[claim.key].between(claim.low, claim.high) for claim in COUNTS),
        **{key: best[key] for key in ("phi_comments", "phi_charge", "clipped", "loss")},
    }
    return pd.DataFrame(columns).sort_values("loss").reset_index()


def _expected_loss(trials: pd.DataFrame, earlier: pd.DataFrame) -> Floats:
    """The loss, with each measure that a trial still lacks predicted from the earlier trials."""
    if earlier.empty:
        busy = trials["screen_actions"].to_numpy(np.float64) / _USUAL_ACTIONS_PER_USER
        return np.asarray(loss(trials) + np.abs(np.log(busy)))
    known = earlier[earlier["linked_users"].notna()]
    expected = trials.copy()
    counted = bool(trials["linked_users"].notna().all())
    seen, wanted = _features(known, counted), _features(trials, counted)
    for claim in SEARCHED:
        guess = predicted(claim, seen, known[claim.key], wanted)
        expected[claim.key] = trials[claim.key].fillna(pd.Series(guess, trials.index))
    long = earlier[earlier["steps"] == STAGES[-1][0]]
    risk = regression(_features(long, counted), long["runaway"].to_numpy(np.float64), wanted)
    return np.asarray(loss(expected) + 3 * risk.clip(0, 1))


def _features(trials: pd.DataFrame, counted: bool) -> Floats:
    """The inputs, the reading, and what the first stage showed; if `counted`, the second too."""
    readings = (trials[READING_KEYS] == pd.Series(READINGS[0])).to_numpy(np.float64)
    sizes = ["screen_actions", *(["linked_users", "strong_posts"] if counted else [])]
    shown = np.c_[np.log1p(trials[sizes]), trials["screen_clipped"]]
    inputs = point_of(trials) - 0.5
    by_redraw = inputs * readings[:, :1]  # it changes every slope
    return np.hstack([inputs, shown, readings, by_redraw])
