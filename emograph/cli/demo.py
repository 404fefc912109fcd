"""`emograph demo`."""

import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.options import JsonOption, StepsOption
from emograph.cli.output import print_facts, print_json, say, say_wrapped
from emograph.durations import STEPS_PER_DAY, to_steps
from emograph.progress import notice

if TYPE_CHECKING:
    from emograph.communities.results import Analysis
    from emograph.history import History

commands = typer.Typer()

SEED = 1
MARK = "Made by `emograph demo`."


@commands.command()
@with_server
def demo(
    steps: StepsOption = "4d",
    out: Annotated[Path, typer.Option(metavar="FILE", help="The report to write.")] = Path(
        "emograph-demo.html"
    ),
    as_json: JsonOption = False,
    server: Address | None = None,
) -> None:
    """Do everything once: simulate a blog in Neo4j, find its communities and write a report."""
    from emograph.files.atomic import require_writable

    until = to_steps(steps)
    require_writable(out)
    _get_ready(server)

    from emograph.report import write_report
    from emograph.runs import describe, open_run
    from emograph.runs.communities import find_communities

    name = _simulate(until, server)
    notice("Finding communities, through time and in the whole run.")
    find_communities(name, window="2d", stride="1d", server=server)
    analysis = find_communities(name, server=server)
    notice("Writing the report.")
    history = open_run(name, server=server)
    report = write_report(history, out, name=name).resolve()
    if as_json:
        summary = describe(name, server=server)
        print_json({"run": summary, "communities": analysis.communities, "report": report})
        return
    say_wrapped(_what_happened(history, name, analysis))
    say(f"\nOpen the report: {report.as_uri()}\n\nWhere to look next:")
    suggestions = {
        f"explore {name}": "watch this run unfold in your browser",
        "sample forum.csv": "write a made-up forum with text and topics",
        "forecast forum.csv": "forecast it, or your own forum's export",
        "db stop": "stop the local Neo4j; runs are kept",
    }
    print_facts({f"  {_program()} {words}": purpose for words, purpose in suggestions.items()})


def _get_ready(server: Address | None) -> None:
    """Fetch and start Neo4j while the model is compiled. Each takes a while the first time."""
    from emograph.graph.connection import connect

    def start() -> None:
        with connect(server):
            pass

    with ThreadPoolExecutor(1) as beside:
        started = beside.submit(start)
        from emograph.communities import find_communities
        from emograph.model import simulate

        find_communities(simulate(steps=20), method="louvain", shuffles=1)
        started.result()


def _what_happened(history: "History", name: str, analysis: "Analysis") -> str:
    from emograph.report.sections.overview import summary
    from emograph.report.study import Study, Subject

    lead = f"The paper's model ran in Neo4j, as the run {name!r}."
    lines = summary(Study(Subject(history, name)), "")
    signs, day = history.polarity, history.actions["step"].to_numpy() // STEPS_PER_DAY
    first, last = ((signs[day == each] < 0).mean() for each in (0, max(day[-1] - 1, 0)))
    trend = f"The negative share went from {first:.0%} on the first day to {last:.0%} on the last."
    found = analysis.slices.iloc[0]
    strength = "stronger" if found["significant"] else "no stronger"
    groups = f"Its {found['communities']} communities are {strength} than chance."
    sentences = [line for line in lines if isinstance(line, str)]
    return " ".join([lead, *sentences, *[trend] * int(day[-1] > 1), groups, analysis.explanation])


def _simulate(until: int, server: Address | None) -> str:
    """Make or finish the demo's run and return its name. A user's own `demo` is left alone."""
    from emograph.config import Config
    from emograph.runs import describe, is_folder, list_runs, simulation

    config = Config(about=MARK)
    runs = list_runs(server=server).dropna(subset="step")
    names = (f"demo-{number}" if number > 1 else "demo" for number in count(1))
    while True:
        name = next(names)
        if is_folder(name):
            continue
        if name not in set(runs["name"]):
            notice(f"Simulating the run {name!r} in Neo4j.")
            simulation.run(config, steps=until, seed=SEED, name=name, server=server)
            return name
        found = describe(name, server=server)
        ours = (found.config, found.seed, found.changed_after) == (config.to_dict(), SEED, ())
        if ours and found.step <= until:
            notice(f"Using the run {name!r} of an earlier demo.")
            simulation.resume(name, steps=until, server=server)
            return name


def _program() -> str:
    """The command as the user can type it: `make demo` does not put it on the PATH."""
    if shutil.which("emograph"):
        return "emograph"
    script = shutil.which("emograph", path=Path(sys.executable).parent)
    if script and Path(script).is_relative_to(Path.cwd()):
        return os.path.relpath(script)
    return script or "python -m emograph"
