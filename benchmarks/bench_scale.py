"""A made-up forum of 2.2 million actions against se-travel, on the default local server.

Like se-travel it spans six years, and its export has no text to score. It takes many minutes.
"""

import json
from pathlib import Path

from benchmarks.measure import Ratio, Result
from benchmarks.sites import TRAVEL, site
from emograph.sample import sample_forum

GB = 10**9
STEPS = {
    "import": lambda name, log: ["import", log, "--name", name],
    "communities": lambda name, log: ["communities", name],
    "report": lambda name, log: ["report", name, "--out", f"{name}.html"],
    "forecast": lambda name, log: ["forecast", name, "--for", "28d"],
}


def server_peak(where):
    """The most memory that the server has held, in bytes, as Linux reports it."""
    where.command("db", "status", "--json")
    pid = json.loads((where.folder / "output").read_text(encoding="utf-8"))["pid"]
    status = Path(f"/proc/{pid}/status").read_text(encoding="utf-8")
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


def measure(log=TRAVEL, actions=2_200_000, days=2258):
    if not log.exists():
        print(f"  Without {log}, there is nothing to compare with.")
        return
    with site() as where:
        export = where.folder / "made-up.csv"
        frame = sample_forum(actions, days=days).frame(valence=True)
        frame.drop(columns=["title", "text"]).to_csv(export, index=False)
        size = len(frame)
        del frame
        for arguments in STEPS.values():  # so that se-travel does not pay for a cold start
            where.command(*arguments("warm-up", log))
        for step, arguments in STEPS.items():
            before = where.command(*arguments("before", log))
            large, peak = where.command(*arguments("large", export)), where.peak
            after = where.command(*arguments("after", log))
            taken = Ratio([large, large], [before, after])
            yield Result(f"{step}: {size:,} actions over se-travel", taken, "×", at_most=13)
            yield Result(f"{step}: peak memory", peak / GB, "GB", at_most=4)
        if Path("/proc").is_dir():
            yield Result("Neo4j: peak memory", server_peak(where) / GB, "GB", at_most=4)
