"""Simulations on a budget: what they cost, when they are hopeless, and how well they fit."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from emograph.arrays import Floats, Ints
from emograph.config import Config, Recipe
from emograph.history import History
from emograph.inference.measures import (
    TOTALS,
    Behaviour,
    behaviour,
    log_volume,
    loosened,
    residuals,
)
from emograph.model.memory import MemoryNetwork
from emograph.model.stepper import Stepper
from emograph.progress import Advance

# Seconds on a modest core for each unit of work, from a regression on timed simulations.
_PER_RUN = 0.02
_PER_STEP = 1.5e-6
_PER_ACTION = 2.5e-6
_PER_LINK_VISIT = 7e-9
_PER_OPEN_POST_STEP = 3.5e-9
_PER_USER_STEP = 5e-11
_OVERRUN = 2  # processor time, in budgets, after which a slow machine gives up

_PIECES = 32
_HOPELESS = 3  # times the log's actions
_NUDGE = 2
_SAFE_FEEDBACK, _EDGE_TOLERANCE = 0.5, 0.2


@dataclass
class Budget:
    """Time that is counted in work and not read off a clock, so that a seed decides everything."""

    seconds: float
    show: Advance
    spent: float = 0.0
    simulations: int = 0
    note: str = ""
    overran: bool = False
    _began: float | None = field(default=None, repr=False)

    def charge(self, seconds: float) -> None:
        self.spent += seconds
        self.show(min(self.spent, self.seconds), self.note)
        if self._began is None:  # only now, since the first simulation may have to compile
            self._began = time.process_time()

    def allows(self, share: float, seconds: float = 0.0) -> bool:
        """Whether work of this cost would end within that share of the budget."""
        if self.spent + seconds > share * self.seconds:
            return False
        if self._began is not None and time.process_time() - self._began > _OVERRUN * self.seconds:
            self.overran = True
        return not self.overran


def simulate_within(config: Config, seed: int, limits: Ints, budget: Budget) -> History:
    """Simulate a step for each entry of `limits`, or stop once the actions so far exceed it."""
    network = MemoryNetwork()
    stepper = Stepper(Recipe(config, seed), network)
    for until in np.linspace(0, len(limits) - 1, _PIECES + 1).astype(int)[1:]:
        stepper.advance(int(until))
        if stepper.runaway or stepper.actions > limits[until]:
            break
    run = stepper.history()
    opened = run.actions["step"].to_numpy()[(run.actions["kind"] == "post").to_numpy()]
    closed = np.minimum(run.posts["expires"].to_numpy(), run.step)
    budget.simulations += 1
    budget.charge(
        _PER_RUN
        + _PER_STEP * run.step
        + _PER_ACTION * len(run.actions)
        + _PER_LINK_VISIT * network.visits
        + _PER_OPEN_POST_STEP * int(closed.sum(dtype=np.int64) - opened.sum(dtype=np.int64))
        + _PER_USER_STEP * len(run.users) * run.step
    )
    return run


def action_limits(log: History, times: float) -> Ints:
    """Limits for a run on a log's arrivals, which begins one step early: `times` its actions.

    Early on a run may be ahead by a tenth of the total, and by the founders' doing.
    """
    so_far = np.cumsum(np.bincount(log.actions["step"] + 1, minlength=log.step + 2))
    return np.asarray(times * (so_far + so_far[-1] / 10) + 500, dtype=np.int64)


@dataclass(frozen=True)
class Judge:
    """Sets simulations, driven by a log's arrivals, beside that log."""

    log: History
    budget: Budget

    @cached_property
    def _target(self) -> Behaviour:
        return behaviour(self.log, 0, self.log.step)

    @cached_property
    def _limits(self) -> Ints:
        return action_limits(self.log, _HOPELESS)

    def residuals(self, config: Config, seed: int) -> Floats | None:
        """How one run differs from the log; None if it ran so far ahead that it was cut off."""
        run = simulate_within(config, seed, self._limits, self.budget)
        if run.step <= self.log.step:
            return None
        return residuals(behaviour(run, 0, run.step), self._target)

    def verdict(
        self, config: Config, seeds: Sequence[int], give_up: float = np.inf
    ) -> "Verdict | None":
        """Judge a config on all seeds, or on fewer once its rough misfit is above `give_up`."""
        rows: list[Floats] = []
        for seed in seeds:
            if (row := self.residuals(config, seed)) is None:
                return None
            rows.append(row)
            if (so_far := Verdict(np.array(rows), 0.0)).rough_misfit > give_up:
                return so_far
        return Verdict(np.array(rows), self._feedback(config, seeds[0], np.mean(rows, axis=0)))

    def _feedback(self, config: Config, seed: int, usual: Floats) -> float:
        factor = _NUDGE if config.attention * _NUDGE <= 1 else 1 / _NUDGE
        nudged = config.model_copy(update={"attention": config.attention * factor})
        row = self.residuals(nudged, seed)
        growth = np.log(_HOPELESS) if row is None else log_volume(row) - log_volume(usual)
        return abs(float(growth / np.log(factor)))


@dataclass(frozen=True, eq=False)
class Verdict:
    """How well a config did. Misfits are means of squares over seeds, so an erratic one loses.

    Attributes:
        residuals: One row for each seed.
        feedback: |d log actions / d log attention|, under 1 until activity starts to feed itself.
    """

    residuals: Floats
    feedback: float

    @property
    def totals(self) -> Floats:
        """The median run's residuals in actions and in posts."""
        return np.asarray(np.median(self.residuals[:, TOTALS], axis=0))

    @property
    def misfit(self) -> float:
        return float(np.mean(np.sum(self.residuals**2, axis=1))) + self._edge_penalty

    @property
    def rough_misfit(self) -> float:
        """With the mean of the totals taken lightly, since a small turn of a knob mends that."""
        mean = loosened(self.residuals.mean(axis=0))
        return float(mean @ mean + self.residuals.var(axis=0).sum()) + self._edge_penalty

    @property
    def _edge_penalty(self) -> float:
        return (max(self.feedback - _SAFE_FEEDBACK, 0) / _EDGE_TOLERANCE) ** 2
