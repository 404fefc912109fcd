"""The time and weight of reports, by the command, and the time of measuring the effects."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measure import DATA, Result, seconds
from emograph.emotion_effects import find_effects
from emograph.sample import sample_forum
from tests.emotion_effects.forums import without_parents

LOGS = {"reddit-2006": DATA / "reddit-2006", "fb-forum": DATA / "fb-forum" / "fb-forum.edges"}


def command(*arguments):
    subprocess.run(
        [sys.executable, "-m", "emograph", *map(str, arguments)], check=True, capture_output=True
    )


def report(title, source, page):
    took = seconds(lambda: command("report", source, "--out", page))
    yield Result(f"Report on {title}", took, "s", at_most=60)
    yield Result("Its weight", page.stat().st_size / 1e6, "MB", at_most=10)


def effects(actions):
    history = sample_forum(actions, contagion=0.15, negative_replies=1.8).history
    for how, log in {"with": history, "without": without_parents(history)}.items():
        took = seconds(partial(find_effects, log))
        yield Result(f"Effects on {len(log.actions):,} actions, {how} parents", took, "s")


def measure():
    yield from effects(200_000)
    with tempfile.TemporaryDirectory() as scratch:
        page = Path(scratch, "report.html")
        for steps in (4032, 25_000):
            folder = Path(scratch, str(steps))
            command("run", "--engine", "memory", "--out", folder, "--steps", steps, "--seed", 1)
            yield from report(f"a run of {steps:,} steps", folder, page)
        for title, path in LOGS.items():
            if path.exists():
                yield from report(title, path, page)
            else:
                print(f"  {title} is left out: it is not in {DATA}.")
