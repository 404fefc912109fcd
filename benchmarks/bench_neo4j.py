"""Import, communities and queries on se-travel against the last release, each on its own server."""

import pandas as pd

import emograph
from benchmarks.measure import Ratio, Result, released_source
from benchmarks.sites import TRAVEL, site
from emograph.graph.queries import named_queries
from emograph.history import History
from emograph.sample import sample_forum

ABOUT_ONE = {
    "user_path": "user",
    "user_neighbours": "user",
    "thread": "post",
    "community_members": "",
    "community_mood": "",
}
DAYS = 28


def in_turns(above, below, rounds, warm_up=1):
    pairs = [(above(), below()) for _ in range(warm_up + rounds)][warm_up:]
    return Ratio(*map(list, zip(*pairs, strict=True)))


def imports(old, new, log):
    names = (f"travel-{number}" for number in range(2, 100))

    def importing(where, name=None):
        return lambda: where.command("import", log, "--name", name or next(names))

    first = in_turns(importing(old, "travel"), importing(new, "travel"), 1, warm_up=0)
    yield Result("Import on a new server: last release over now", first, "×", at_least=3)
    later = in_turns(importing(old), importing(new), 2, warm_up=0)
    yield Result("Import on a warm server: last release over now", later, "×", at_least=3)
    reading = in_turns(*(lambda at=at: at.call("open_run", "travel") for at in (old, new)), 3)
    yield Result("Reading the run back: last release over now", reading, "×")


def communities(old, new):
    def finding(where, *options):
        return lambda: where.command("communities", "travel", *options)

    for where in (old, new):  # compiles each side's code, in Numba and in the server
        finding(where, "--min-degree", 6, "--shuffles", 1)()
    quicker = in_turns(finding(old), finding(new), 2, warm_up=0)
    yield Result("Communities: last release over now", quicker, "×", at_least=3)


def queries(old, new):
    timings = {
        name: in_turns(
            *(lambda at=at, name=name: at.call("query", "travel", name) for at in (old, new)), 3
        )
        for name, query in named_queries().items()
        if not query.needs_forecast
    }
    was = max(timings, key=lambda name: sorted(timings[name].above)[1])
    now = max(timings, key=lambda name: sorted(timings[name].below)[1])
    work = "The last release's slowest query, over its time now"
    yield Result(work, timings[was], "×", at_least=5, detail=was)
    slowest = Ratio(timings[was].above, timings[now].below)
    yield Result("The same over today's slowest query", slowest, "×", at_least=5, detail=now)


def ten_times(history):
    """The history, and after it nine copies with users and threads of their own."""
    actions = history.actions
    copies = pd.concat(
        actions.assign(
            at=actions["at"] + pd.Timedelta(days=copy * (DAYS + 1)),
            user=actions["user"].map(history.users["name"]) + "+" * copy,
            post=actions["post"].map(history.posts["name"]) + "+" * copy,
        )
        for copy in range(10)
    )
    ends = copies["at"], copies["user"], copies["post"]
    return History.from_events(*ends, opens=copies["kind"] == "post", valence=copies["valence"])


def one_subject(new, actions):
    forum = sample_forum(actions, days=DAYS).history
    large = ten_times(forum)
    small = large.until(forum.actions["at"].iloc[-1])
    for name, history in (("small", small), ("large", large)):
        emograph.export(history, f"{new.folder / 'runs' / name}/")
        new.command("load", new.folder / "runs" / name, "--name", name)
        new.call("find_communities", name, window=small.step + 1, shuffles=0)
    for name, subject in ABOUT_ONE.items():
        given = {}
        if subject:
            given[subject] = getattr(small, f"{subject}s")["name"][small.actions[subject].mode()[0]]

        def asking(run, name=name, given=given):
            return lambda: new.call("query", run, name, parameters=given)

        cost = in_turns(asking("large"), asking("small"), 9, warm_up=3)
        yield Result(f"{name} on a run ten times the size", cost, "×", at_most=1.25)


def measure(log=TRAVEL, actions=10_000):
    with site() as new:
        if log.exists():
            with site(released_source()) as old:
                yield from imports(old, new, log)
                yield from communities(old, new)
                yield from queries(old, new)
        else:
            print(f"  Without {log}, nothing is compared with the last release.")
        yield from one_subject(new, actions)
