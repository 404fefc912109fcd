"""`emograph demo`."""

import os
import shutil
import sys
from itertools import count
from pathlib import Path
from typing import Annotated

import typer

from emograph.cli.communities import print_analysis
from emograph.cli.connection import Address, with_server
from emograph.cli.options import JsonOption, StepsOption
from emograph.cli.output import print_facts, print_json, say
from emograph.cli.runs import print_summary
from emograph.durations import to_steps
from emograph.progress import notice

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
    from emograph.report import write_report
    from emograph.runs import describe, open_run
    from emograph.runs.communities import find_communities

    until = to_steps(steps)
    require_writable(out)
    name = _simulate(until, server)
    notice("Finding communities, through time and in the whole run.")
    find_communities(name, window="2d", stride="1d", server=server)
    analysis = find_communities(name, server=server)
    notice("Writing the report.")
    report = write_report(open_run(name, server=server), out, name=name).resolve()
    summary = describe(name, server=server)
    if as_json:
        print_json({"run": summary, "communities": analysis.communities, "report": report})
        return
    print_summary(summary)
    say()
    print_analysis(analysis)
    say(f"\nOpen the report: {report.as_uri()}\n\nWhere to look next:")
    print_facts(
        {
            f"  {_program()} browse {name}": "draw the communities in Neo4j Browser",
            f"  {_program()} query {name} angriest_communities": "ask in Cypher",
            f"  {_program()} inspect YOUR_EXPORT": "read your own forum",
            f"  {_program()} db stop": "stop the local Neo4j; runs are kept",
        }
    )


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
