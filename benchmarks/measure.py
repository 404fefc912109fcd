"""What every benchmark shares: interleaved timings, and a result beside its target."""

import io
import statistics
import subprocess
import tempfile
import time
import zipfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

RELEASE = "6c8aa49"
# Real logs, which are not ours to distribute.
DATA = Path(__file__).parents[2] / "shared" / "data"
REDDIT = [DATA / "reddit-2006" / f"RC_2006-0{month}.bz2" for month in (2, 3)]


@dataclass(frozen=True)
class Ratio:
    """Two timings, round by round."""

    above: list[float]
    below: list[float]

    @property
    def rounds(self):
        return [one / other for one, other in zip(self.above, self.below, strict=True)]

    def __float__(self):
        return statistics.median(self.rounds)

    def __str__(self):
        above, below = statistics.median(self.above), statistics.median(self.below)
        spread = f"{min(self.rounds):.3g} to {max(self.rounds):.3g} in {len(self.rounds)} rounds"
        return f"[{spread}; {above:.3g} s / {below:.3g} s]"


@dataclass(frozen=True)
class Result:
    work: str
    value: float | Ratio
    unit: str
    at_least: float | None = None
    at_most: float | None = None
    detail: str = ""

    @property
    def met(self):
        too_low = self.at_least is not None and float(self.value) < self.at_least
        return not (too_low or (self.at_most is not None and float(self.value) > self.at_most))

    def __str__(self):
        bounds = {"≥": self.at_least, "≤": self.at_most}
        target = " ".join(f"{sign} {it:g}" for sign, it in bounds.items() if it is not None)
        verdict = "" if not target else "met" if self.met else "MISSED"
        measured = f"{float(self.value):.3g} {self.unit}"
        spread = f"{self.value} " if isinstance(self.value, Ratio) else ""
        return f"{self.work:<58} {measured:>10}  {target:<7} {verdict:<7} {spread}{self.detail}"


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def median_seconds(work, repeats=5, warm_up=True):
    if warm_up:
        work()
    return statistics.median(seconds(work) for _ in range(repeats))


def ratio(above, below, rounds=5, warm_up=True, timer=seconds):
    """The time of `above` over that of `below`. They take turns, since machines drift in speed."""
    if warm_up:
        above(), below()
    pairs = [(timer(above), timer(below)) for _ in range(rounds)]
    return Ratio(*map(list, zip(*pairs, strict=True)))


@cache
def released_source():
    """A folder with the last release's code, for the PYTHONPATH of a process to compare with."""
    root = Path(__file__).parents[1]
    archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE], cwd=root)
    folder = Path(tempfile.gettempdir(), f"emograph-{RELEASE}")
    if not folder.exists():
        with zipfile.ZipFile(io.BytesIO(archive)) as files:
            files.extractall(folder)
    return folder
