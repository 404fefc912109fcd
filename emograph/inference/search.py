"""The search: Optuna surveys the whole range, then Gauss-Newton steps refine its best find."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice

import numpy as np

from emograph.arrays import Bools, Floats
from emograph.inference.candidates import Candidates
from emograph.inference.measures import rough_misfit
from emograph.inference.trials import Judge

# Each stage ends at this share of the budget. What is left pays for the scorecard.
_SURVEY_END, _REFINING_END, _FINAL_END = 0.35, 0.78, 0.88
_SEEDS, _FINAL_SEEDS = 3, 10
_MOST_TRIALS, _RANDOM_TRIALS = 400, 20
_PER_TRIAL = 0.02  # Optuna's own seconds
_MOST_ROUNDS = 16
_PROBE = 0.04  # of a knob's range
_DAMPINGS = (1e2, 1e3, 1e4, 1e5)
_FINALISTS = 4
_LOOSE = 1 / 6  # of a knob's range, either way


@dataclass
class Search:
    """Finds the points whose configs behave most like the log."""

    candidates: Candidates
    judge: Judge
    seeds: Iterator[int]
    tried: int = 0
    _slopes: list[Floats] = field(default_factory=list)

    def run(self) -> list[Floats]:
        """The best points, best first."""
        surveyed = self._survey()
        return self._rank([*self._refine(surveyed[0])[::-1], *surveyed][:_FINALISTS])

    def _misfits(self, point: Floats, seeds: list[int], give_up: float = np.inf) -> Floats | None:
        self.tried += 1
        return self.judge.misfits(self.candidates.config(point), seeds, give_up)

    def _misfit(self, point: Floats, seeds: list[int]) -> float:
        misfits = self._misfits(point, seeds)
        return np.inf if misfits is None else float(misfits @ misfits)

    def _survey(self) -> list[Floats]:
        """Candidates from the whole range, best first. All meet the same seeds."""
        import optuna

        budget, seeds = self.judge.budget, list(islice(self.seeds, _SEEDS))
        names = [knob.name for knob in self.candidates.knobs]
        ...
