"""The search: Optuna surveys the whole range, then Gauss-Newton steps refine its best find.

A point holds one position from 0 to 1 for each knob.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice, permutations

import numpy as np

from emograph.arrays import Floats
from emograph.inference.candidates import Candidates
from emograph.inference.measures import TOTALS, loosened
from emograph.inference.trials import Judge, Verdict

# Each stage ends at this share of the budget. What is left pays for the scorecard.
_SURVEY_END, _REFINING_END, _RANKING_END, _CENTRING_END = 0.3, 0.75, 0.85, 0.9
_SEEDS, _RANKING_SEEDS = 3, 8
_MOST_TRIALS, _RANDOM_TRIALS = 300, 15
_PER_TRIAL = 0.02  # Optuna's own seconds
_PROMISING = 1.2  # times the best misfit so far
_MOST_ROUNDS = 16
_PROBE = 0.05
_STRIDES = (0.3, 0.1, 0.03)
_FINALISTS, _CENTRINGS = 4, 2
_LOOSE = 1 / 6


@dataclass
class Search:
    """Finds the points whose configs behave most like the log.

    Attributes:
        slopes: For each round of refinement, d residuals / d position, with a column per knob.
    """

    candidates: Candidates
    judge: Judge
    seeds: Iterator[int]
    slopes: list[Floats] = field(default_factory=list, init=False)

    def run(self) -> tuple[Floats, Verdict] | None:
        """The best point with its verdict; None if every candidate ran away."""
        surveyed = self._survey()
        if not surveyed:
            return None
        finalists = [*self._refine(self._confirmed(surveyed))[::-1], *surveyed][:_FINALISTS]
        seeds = self._draw(_RANKING_SEEDS if self.judge.budget.allows(_RANKING_END) else _SEEDS)
        best = self._best_of(finalists, seeds)
        return best and self._centred(*best, seeds)

    def _draw(self, count: int) -> list[int]:
        return list(islice(self.seeds, count))

    def _verdict(self, point: Floats, seeds: list[int], give_up: float = np.inf) -> Verdict | None:
        return self.judge.verdict(self.candidates.config(point), seeds, give_up)

    def _survey(self) -> list[Floats]:
        """Candidates from the whole range, best first. All meet the same seeds."""
        import optuna

        budget, seeds = self.judge.budget, self._draw(_SEEDS)
        budget.note = "surveying"
        names = [knob.name for knob in self.candidates.knobs]
        sampler = optuna.samplers.TPESampler(seed=seeds[0] % 2**32, n_startup_trials=_RANDOM_TRIALS)
        found: list[tuple[float, Floats]] = []
        with _quiet_optuna():
            study = optuna.create_study(sampler=sampler)
            for guess in self.candidates.first_guesses():
                study.enqueue_trial(dict(zip(names, guess.tolist(), strict=True)))
            for number in range(_MOST_TRIALS):
                if not budget.allows(_SURVEY_END) and (found or number >= _RANDOM_TRIALS):
                    break
                trial = study.ask()
                point = np.array([trial.suggest_float(name, 0, 1) for name in names])
                best = min((misfit for misfit, _ in found), default=np.inf)
                verdict = self._verdict(point, seeds, give_up=_PROMISING * best)
                study.tell(trial, verdict.rough_misfit if verdict else np.inf)
                budget.charge(_PER_TRIAL)
                if verdict:
                    found.append((verdict.rough_misfit, point))
        return [point for _, point in sorted(found, key=lambda entry: entry[0])]

    def _confirmed(self, surveyed: list[Floats]) -> Floats:
        """The best of the survey's leaders on fresh seeds: an erratic one can lead by luck."""
        if not self.judge.budget.allows(_REFINING_END):
            return surveyed[0]
        seeds, leaders = self._draw(_SEEDS), surveyed[:_FINALISTS]
        verdicts = (self._verdict(point, seeds) for point in leaders)
        return leaders[np.argmin([each.rough_misfit if each else np.inf for each in verdicts])]

    def _refine(self, point: Floats) -> list[Floats]:
        """Each point that beat the one before it, on seeds that neither was chosen by."""
        budget, path, cost = self.judge.budget, [], 0.0
        budget.note = "refining"
        while len(self.slopes) < _MOST_ROUNDS and budget.allows(_REFINING_END, cost / 2):
            began, seeds = budget.spent, self._draw(_SEEDS)
            if (here := self._verdict(point, seeds)) is None:
                point = self.candidates.calmer(point)
                path.append(point)
                continue
            residuals = here.residuals.mean(axis=0)
            self.slopes.append(self._slopes_at(point, residuals))
            # The last round's slopes were taken nearby, and with them chance matters less.
            slopes = np.average(self.slopes[-2:], axis=0, weights=(1, 2)[-len(self.slopes) :])
            for stride in _STRIDES:
                moved = _stepped(point, residuals, slopes, stride)
                there = self._verdict(moved, seeds, give_up=here.misfit)
                if there and len(there.residuals) == len(seeds) and there.misfit < here.misfit:
                    path.append(point := moved)
                    break
            cost = budget.spent - began
        return path

    def _slopes_at(self, point: Floats, residuals: Floats) -> Floats:
        columns = []
        for turn, seed in zip(_PROBE * np.eye(len(point)), self._draw(len(point)), strict=True):
            ends = []
            for probe in np.clip([point - turn, point + turn], 0, 1):
                row = self.judge.residuals(self.candidates.config(probe), seed)
                ends.append((point, residuals) if row is None else (probe, row))
            (low, below), (high, above) = ends
            columns.append((above - below) / max((high - low).sum(), _PROBE))
        return np.transpose(columns)

    def _best_of(self, points: list[Floats], seeds: list[int]) -> tuple[Floats, Verdict] | None:
        budget, judged, cost = self.judge.budget, [], 0.0
        budget.note = "checking the best"
        for point in points:
            began = budget.spent
            if verdict := self._verdict(point, seeds):
                judged.append((point, verdict))
            cost = max(cost, budget.spent - began)
            if judged and not budget.allows(_RANKING_END, cost):
                break
        return min(judged, key=lambda entry: entry[1].misfit, default=None)

    def _centred(self, point: Floats, verdict: Verdict, seeds: list[int]) -> tuple[Floats, Verdict]:
        """Bring the two totals home, where the search has traded them for a little of the rest."""
        for _ in range(_CENTRINGS if self.slopes else 0):
            if np.abs(verdict.totals).max() < 1 or not self.judge.budget.allows(_CENTRING_END):
                break
            slopes = np.mean(self.slopes[-3:], axis=0)[TOTALS]
            moved = _stepped(point, verdict.totals, slopes, _PROBE)
            there = self._verdict(moved, seeds)
            if not there or np.linalg.norm(there.totals) >= np.linalg.norm(verdict.totals):
                break
            point, verdict = moved, there
        return point, verdict


def _stepped(point: Floats, residuals: Floats, slopes: Floats, stride: float) -> Floats:
    """Levenberg and Marquardt's step: the best by the slopes, within `stride` and the ranges."""
    from scipy.optimize import lsq_linear

    target = np.append(-residuals, np.zeros(len(point)))
    for damping in np.logspace(0.5, 3.5, 19):
        system = np.vstack([slopes, damping * np.eye(len(point))])
        step = lsq_linear(system, target, bounds=(-point, 1 - point), method="bvls").x
        if np.linalg.norm(step) <= stride:
            break
    return np.asarray(np.clip(point + step, 0, 1))


def determined(slopes: list[Floats], knobs: int) -> list[str]:
    """Whether the misfit grows by 1 when a knob moves by a sixth of its range.

    ``yes`` if it does however the others move, ``jointly`` if they can make up for it, and ``no``
    if it does not. Noise in the slopes would make every knob seem to matter, but cancels in the
    product of two rounds' estimates. So with fewer rounds than two, all are ``unknown``.
    """
    recent = [loosened(each.T) for each in slopes[-8:]]
    if len(recent) < 2:
        return ["unknown"] * knobs
    curvature = np.mean([one @ other.T for one, other in permutations(recent, 2)], axis=0)
    strengths, directions = np.linalg.eigh(curvature)
    pinned = directions**2 @ (1 / np.maximum(strengths, 1)) < _LOOSE**2
    matters = np.diag(curvature) * _LOOSE**2 > 1
    return np.where(pinned, "yes", np.where(matters, "jointly", "no")).tolist()  # type: ignore[no-any-return]


@contextmanager
def _quiet_optuna() -> Iterator[None]:
    import optuna

    level = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(level)
