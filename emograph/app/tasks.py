"""The work of jobs. Each function calls the library, and returns what JSON can hold.

Those that work on a run take its name and the server first.
"""

import time
from collections.abc import Callable
from contextlib import chdir
from dataclasses import asdict
from pathlib import Path
from typing import Any

import emograph
from emograph.app.timeline import slice_width
from emograph.durations import STEPS_PER_DAY
from emograph.errors import EmographError, RunError
from emograph.graph.address import Address
from emograph.history import History
from emograph.logs import Log
from emograph.logs.reading import list_columns
from emograph.progress import progress
from emograph.runs.storage import is_stored

_SECONDS_PER_DAY = 3
_PLANTED: dict[str, Any] = {"contagion": 0.15, "negative_replies": 1.5, "newcomer_return": -0.2}


def inspect_log(folder: str, options: dict[str, Any]) -> dict[str, Any]:
    """How the files of an upload are understood, or the ``refusal``, and their ``columns``."""
    with chdir(folder):
        columns = list_columns(sorted(Path().iterdir()), encoding=options.get("encoding"))
    try:
        log = _read(folder, options)
    except EmographError as error:
        return {"columns": columns, "refusal": error.command_line_text}
    history = log.history
    return {
        "columns": columns,
        "summary": log.summary(),
        "files": [asdict(file) for file in log.files],
        "ignored": log.ignored,
        "counts": [len(history.actions), len(history.users), len(history.posts)],
        "span": [f"{at.day} {at:%b %Y}" for at in history.actions["at"].iloc[[0, -1]]],
        "has_valence": history.has_valence,
        "first_rows": _first_rows(history),
    }


def _read(folder: str, options: dict[str, Any]) -> Log:
    with chdir(folder):  # so that messages name the files as their owner knows them
        return emograph.read_log(sorted(Path().iterdir()), **options)


def _first_rows(history: History) -> list[list[Any]]:
    posts = history.posts
    titles = posts.get("title", posts["name"])
    rows = history.actions.head(5)[["at", "user", "post", "valence"]]
    return [
        [
            f"{at.day} {at:%b %Y, %H:%M}",
            history.users["name"][user],
            titles[post] or posts["name"][post],
            None if valence != valence else valence,
        ]
        for at, user, post, valence in rows.itertuples(index=False)
    ]


def import_log(name: str, server: Address | None, folder: str, options: dict[str, Any]) -> None:
    _store(_read(folder, options).history, name, server)


def import_sample(name: str, server: Address | None) -> None:
    from emograph.sample import sample_forum

    with progress("Making up a forum"):
        history = emograph.read_log(sample_forum(**_PLANTED).frame()).history
    _store(history, name, server)


def _store(history: History, name: str, server: Address | None) -> None:
    emograph.save(history, name, server=server)
    find_communities(name, server)


def find_communities(
    name: str, server: Address | None, whole: bool = True, sliced: bool = True
) -> None:
    """Store the communities of the whole run, and those of the slider's slices."""
    run = emograph.describe(_in_neo4j(name, server), server=server)
    if whole:
        emograph.find_communities(name, server=server)
    if sliced:
        emograph.find_communities(name, window=slice_width(run.step, run.actions), server=server)


def simulate(
    name: str, server: Address | None, until: int, seed: int, changes: dict[str, Any]
) -> None:
    config = emograph.Config().changed(changes)
    emograph.run(config, steps=until, seed=seed, name=name, watch=_pace(), server=server)


def resume(name: str, server: Address | None, until: int) -> None:
    emograph.resume(_in_neo4j(name, server), steps=until, watch=_pace(), server=server)


def branch(
    name: str, server: Address | None, original: str, at: int, until: int, changes: dict[str, Any]
) -> None:
    original = _in_neo4j(original, server)
    emograph.branch(
        original, name, at=at, steps=until, changes=changes, watch=_pace(), server=server
    )


def _pace() -> Callable[[object], None]:
    """Hold a quick simulation back, so that it can be watched and paused."""
    due = 0.0

    def wait(_: object) -> None:
        nonlocal due
        time.sleep(max(0, due - time.monotonic()))
        due = time.monotonic() + _SECONDS_PER_DAY / STEPS_PER_DAY

    return wait


def ask(
    name: str, server: Address | None, question: str, page: str, **options: Any
) -> dict[str, list[str]]:
    """Write the full page of an answer, and return its ``sentences`` and ``caveats``."""
    from emograph.runs.effects import effects

    name = _in_neo4j(name, server)
    if question == "report":
        emograph.write_report(emograph.open_run(name, server=server), page, name=name)
        return {"sentences": ["The report is ready."], "caveats": []}
    answer: Any
    if question == "effects":
        answer = effects(name, server=server)
        caveats = answer.caveats
    else:
        answer = getattr(emograph, question)(name, server=server, **options)
        caveats = answer.notes
    with progress("Writing the page"):
        answer.write_page(page)
    return {"sentences": list(answer.sentences), "caveats": list(caveats)}


def _in_neo4j(name: str, server: Address | None) -> str:
    """The library would take a file or folder of this name, and the page may not name a file."""
    if not is_stored(name, server):
        raise RunError(
            f"{name!r} is also the name of a file or folder. Start the app in another one."
        )
    return name
