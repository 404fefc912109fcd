"""What every benchmark shares: warm medians, and a result beside its target."""

import statistics
import time
from dataclasses import dataclass


@dataclass(frozen=True)
class Result:
    work: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self):
        too_low = self.at_least is not None and self.value < self.at_least
        return not (too_low or (self.at_most is not None and self.value > self.at_most))

    def __str__(self):
        target = f"≥ {self.at_least:g}" if self.at_least is not None else f"≤ {self.at_most:g}"
        verdict = "met" if self.met else "MISSED"
        measured = f"{self.value:.3g} {self.unit}"
        return f"{self.work:<58} {measured:>10}  {target:<7} {verdict:<7} {self.detail}"


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def median_seconds(work, repeats=5, warm_up=True):
    if warm_up:
        work()
    return statistics.median(seconds(work) for _ in range(repeats))
