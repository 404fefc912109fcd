"""Commands that read a real log."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from emograph.cli.connection import Address, with_server
from emograph.cli.log_options import LogArgument, Reading, with_log_options
from emograph.cli.options import JsonOption
from emograph.cli.output import print_facts, print_json, say
from emograph.cli.runs import ReplaceOption
from emograph.progress import notice

if TYPE_CHECKING:
    from emograph.logs import Log

commands = typer.Typer()


@commands.command()
@with_log_options
def inspect(logs: LogArgument, as_json: JsonOption = False, *, reading: Reading) -> None:
    """Show how a real log is understood: its columns, its counts and the rows left out."""
    from emograph.logs import read_log

    _print_log(read_log(logs, **reading), as_json)


@commands.command("import")
@with_server
@with_log_options
def import_(
    logs: LogArgument,
    name: Annotated[str, typer.Option(help="The run's name in Neo4j.")],
    replace: ReplaceOption = False,
    as_json: JsonOption = False,
    server: Address | None = None,
    *,
    reading: Reading,
) -> None:
    """Store a real log in Neo4j as a run. Its texts are scored, and are not stored."""
    from emograph.logs import read_log
    from emograph.runs import save

    log = read_log(logs, **reading)
    save(log.history, name, replace=replace, server=server)
    _print_log(log, as_json, name=name)
    if kept := _thread_words(log):
        words = " and ".join(f"{what}s of {count:,} threads" for what, count in kept.items())
        notice(f"Kept the {words}. To keep none, import again with --no-titles --replace.")
    notice(f"Stored the run {name!r}. `emograph communities` and `emograph report` take it now.")


def _print_log(log: "Log", as_json: bool, **more: str) -> None:
    facts = _facts(log)
    if as_json:
        print_json(more | facts)
        return
    _print_files(log)
    written = facts["actions"] + facts["unattributed"]
    emotions = {
        name: _in_words(facts[name], written, facts["scorers"].get(name))
        for name in ("valence", "arousal")
    }
    unseen = log.threads - facts["posts"]
    print_facts(
        {
            "rows": f"{log.rows:,}",
            "actions": f"{facts['actions']:,}, of which {facts['openings']:,} open a post",
            **{f"left out: {reason}": f"{count:,}" for reason, count in log.skipped.items()},
            **_optional_facts(facts),
            "users": f"{facts['users']:,}",
            "posts": f"{facts['posts']:,}"
            + (f", or {log.threads:,} with those where no author is known" if unseen else ""),
            **{f"{what}s": f"of {count:,} posts" for what, count in _thread_words(log).items()},
            **{end: f"{facts[end]:%a %d %b %Y %H:%M:%S} UTC" for end in ("start", "end")},
            **emotions,
        }
    )
    if log.agreement:
        say(f"\n{log.agreement.summary()}")


def _optional_facts(facts: dict[str, Any]) -> dict[str, str]:
    wordings = {
        "unattributed": ("without an author", "{:,} rows, which count in activity and mood"),
        "replies": ("replies", "{:,} actions answer a known earlier one"),
    }
    return {name: text.format(facts[key]) for key, (name, text) in wordings.items() if facts[key]}


def _thread_words(log: "Log") -> dict[str, int]:
    """How many posts have a title, a link and keywords."""
    posts = log.history.posts
    columns = [column for column in ("title", "link", "keywords") if column in posts]
    return {column.removesuffix("s"): int((posts[column] != "").sum()) for column in columns}


def _facts(log: "Log") -> dict[str, Any]:
    import pandas as pd

    history, actions = log.history, log.history.actions
    columns = ["valence", "arousal"]
    written = pd.concat([actions[columns], history.unattributed[columns]])
    emotions = {
        name: {"known": int(written[name].count()), "mean": float(written[name].mean())}
        for name in ("valence", "arousal")
    }
    return {
        "rows": log.rows,
        "actions": len(actions),
        "openings": int((actions["kind"] == "post").sum()),
        "skipped": log.skipped,
        "unattributed": len(history.unattributed),
        "replies": int((actions["parent"] >= 0).sum()) if "parent" in actions else 0,
        "users": len(history.users),
        "posts": len(history.posts),
        "threads": log.threads,
        "start": actions["at"].iloc[0],
        "end": actions["at"].iloc[-1],
        "step": history.step,
        **emotions,
        "scorers": dict(history.scorers),
        "agreement": log.agreement,
        "kept": _thread_words(log),
        "files": log.files,
        "ignored": log.ignored,
    }


def _in_words(emotion: dict[str, float], rows: int, scorer: str | None) -> str:
    if not emotion["known"]:
        return "unknown"
    known = f"known for {emotion['known']:,} of {rows:,} rows"
    return f"mean {emotion['mean']:.2f}, {known}" + (f", from {scorer}" if scorer else "")


def _print_files(log: "Log") -> None:
    """Each way in which files were understood, once."""
    ways = [(file.format, *file.columns.items()) for file in log.files]
    for way, count in Counter(ways).items():
        first = log.files[ways.index(way)]
        say(f"{first.name}{f' and {count - 1:,} more' if count > 1 else ''}: {first.format}")
        print_facts({f"  {role}": origin for role, origin in first.columns.items()})
        say()
    if log.ignored:
        names = [Path(name).name for name in log.ignored]
        say(f"Not part of the log: {', '.join(names[:8])}{', ...' if len(names) > 8 else ''}\n")
