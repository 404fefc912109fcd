"""Simulations that are kept: in Neo4j under a name, or in a run folder."""

import os
import shlex
import subprocess
import sys
import threading
from collections.abc import Mapping
from dataclasses import replace as replaced
from typing import Any, Literal, TypeAlias

from emograph.config import ConfigLike, Recipe, load_config
from emograph.durations import STEPS_PER_DAY, to_steps
from emograph.errors import ConfigError, DatabaseError, RunError, suggestion
from emograph.files.folder import FolderLike, FolderWriter, read_folder
from emograph.graph.catalog import analyses_of, check_name, find_run
from emograph.graph.connection import Address, ConnectionLost, connect
from emograph.graph.loading import load_history
from emograph.graph.network import CypherNetwork
from emograph.graph.reading import read_history
from emograph.graph.writer import RunWriter
from emograph.history import History
from emograph.model import Stepper, runaway_message
from emograph.progress import notice, progress, warn
from emograph.runs.interruption import deferring_interrupts
from emograph.runs.storage import RunLike, is_folder, open_run, warn_if_shadowed

Engine: TypeAlias = Literal["neo4j", "memory"]
Changes: TypeAlias = Mapping[str, Any] | None

_STRETCH = {"neo4j": 1, "memory": STEPS_PER_DAY}  # steps between looks at Ctrl-C


def run(
    config: ConfigLike = None,
    *,
    steps: int | str,
    seed: int = 0,
    name: str | None = None,
    out: FolderLike | None = None,
    engine: Engine | None = None,
    replace: bool = False,
    server: Address | None = None,
) -> History:
    """Simulate steps 0 to `steps`, and keep them in Neo4j under `name` or in the folder `out`.

    The engine is by default ``neo4j`` for a name and ``memory`` for a folder; both give the same
    actions. A run that feeds on itself ends early with the status ``runaway``. Ctrl-C keeps the
    whole steps so far. With `replace`, an earlier run goes only when the new one is complete.
    """
    stepper = Stepper(Recipe(load_config(config), seed))
    if out is None and name is None:
        raise ConfigError("Say where to keep the run: --name for Neo4j, or --out for a folder.")
    if out is not None:
        return _into_folder(stepper, to_steps(steps), out, engine, replace)
    return _into_neo4j(stepper, to_steps(steps), str(name), engine, replace, server)


def resume(
    run: str | FolderLike,
    *,
    steps: int | str,
    changes: Changes = None,
    server: Address | None = None,
) -> History:
    """Continue a run to step `steps`, with the very actions of one that never stopped.

    `changes` to the config, as for `Config.changed`, hold from the run's next step on.
    """
    until = to_steps(steps)
    if is_folder(run):
        read_folder(run)  # a wrong path is refused before a lock is made there
        with FolderWriter.claim(run, replace=True) as folder:
            history = read_folder(run)
            return _finish_in_folder(_resumed(history, until, changes), until, folder, guard=False)
    name = str(run)
    with connect(server) as database, RunWriter.claim(database, name, replace=True) as writer:
        writer.take_over(find_run(database, name))
        stored = find_run(database, name)
        try:
            stepper = _resumed(read_history(database, stored), until, changes)
        except Exception:
            writer.update(writer=None)
            raise
        if until > stored.step and analyses_of(database, stored):
            notice("The run's stored communities stay, but will not cover the new steps.")
        writer.update(status="running", **stepper.recipe.to_fields())
        return _step_in_neo4j(stepper, until, writer, guard=False)


def branch(
    run: RunLike,
    new: str | FolderLike,
    *,
    at: int | str,
    steps: int | str,
    changes: Changes = None,
    engine: Engine | None = None,
    replace: bool = False,
    server: Address | None = None,
) -> History:
    """A new run that is `run` through step `at` and goes on to `steps` with a changed config.

    `new` is a folder if `run` is one or if it is a path object, and else a name in Neo4j.
    The original stays as it is.
    """
    fork, until = to_steps(at), to_steps(steps)
    if until < fork:
        raise ConfigError(
            f"The branch would end at step {until}, before it forks at step {fork}. "
            "--steps is its last step, counted from the start of the original."
        )
    stepper = _forked(open_run(run, server=server), fork, changes)
    if is_folder(run) or isinstance(new, os.PathLike):
        if is_folder(run) and is_folder(new) and _same_folder(run, new):
            raise RunError("A branch needs a folder of its own. Name another.")
        return _into_folder(stepper, until, new, engine, replace)
    if new == run:
        raise RunError("A branch needs a name of its own. Choose another.")
    return _into_neo4j(stepper, until, new, engine, replace, server)


def _same_folder(one: Any, other: Any) -> bool:
    return len({os.path.realpath(os.path.expanduser(path)) for path in (one, other)}) == 1  # noqa: PTH111


def _forked(history: History, at: int, changes: Changes) -> Stepper:
    recipe = original = history.require_recipe()
    # Later changes of the original still happen, so that the two differ in `changes` alone.
    for step in [at, *(last for last, _ in original.earlier if last > at)]:
        recipe = recipe.forked(step, original.config_at(step + 1).changed(changes or {}))
    with progress("Replaying"):
        return Stepper.replaying(history, recipe, at)


def _resumed(history: History, until: int, changes: Changes) -> Stepper:
    if until < history.step:
        raise RunError(
            f"The run already holds steps 0 to {history.step}. --steps is the last step, counted "
            "from its start: name a later one, or go back with `emograph branch`."
        )
    stepper = _forked(history, history.step, changes)
    stepper.check_reach(until)
    return stepper


def _into_folder(
    stepper: Stepper, until: int, path: FolderLike, engine: Engine | None, replace: bool
) -> History:
    if engine not in (None, "memory"):
        raise ConfigError("Only the memory engine writes a run folder. Leave out --engine.")
    stepper.check_reach(until)
    with FolderWriter.claim(path, replace=replace) as folder:
        return _finish_in_folder(stepper, until, folder, guard=folder.holds_run)


def _finish_in_folder(
    stepper: Stepper, until: int, folder: FolderWriter, *, guard: bool
) -> History:
    with deferring_interrupts() as interrupted:
        history = _advance(stepper, until, "memory", interrupted)
        if guard:
            _require_complete(history)
        folder.write(history)
    return _outcome(history, str(folder.folder), until)


def _into_neo4j(
    stepper: Stepper,
    until: int,
    name: str,
    engine: Engine | None,
    replace: bool,
    server: Address | None,
) -> History:
    if engine is not None and engine not in _STRETCH:
        raise ConfigError(f"There is no engine {engine!r}. {suggestion(engine, _STRETCH)}")
    check_name(name)
    stepper.check_reach(until)
    warn_if_shadowed(name)
    with connect(server) as database, RunWriter.claim(database, name, replace=replace) as writer:
        guard = writer.earlier is not None
        if engine == "memory":
            with deferring_interrupts() as interrupted:
                history = _advance(stepper, until, "memory", interrupted)
                if guard:
                    _require_complete(history)
                load_history(writer, history)
                writer.publish(history.status)
            return _outcome(history, name, until)
        stepper.advance(0)  # nobody reads the network in step 0
        load_history(writer, stepper.history())
        if not guard:
            writer.publish("running")
        return _step_in_neo4j(stepper, until, writer, guard=guard)


def _step_in_neo4j(stepper: Stepper, until: int, writer: RunWriter, *, guard: bool) -> History:
    """With `guard`, the run is still staged, and takes an earlier one's name only if complete."""
    try:
        with deferring_interrupts() as interrupted:
            with CypherNetwork(writer) as network:
                stepper.switch_to(network)
                history = _advance(stepper, until, "neo4j", interrupted)
            if guard:
                _require_complete(history)
            writer.publish(history.status)
    except ConnectionLost as error:
        if guard:
            raise
        raise DatabaseError(f"{error} {_how_to_resume(writer.name, until)}") from error
    return _outcome(history, writer.name, until)


def _advance(stepper: Stepper, until: int, engine: Engine, interrupted: threading.Event) -> History:
    first = stepper.step
    with progress("Simulating", until - first) as advance:
        while stepper.step < until and not stepper.runaway:
            stepper.advance(min(stepper.step + _STRETCH[engine], until))
            advance(stepper.step - first, stepper.status_line())
            if interrupted.is_set() and stepper.step < until and not stepper.runaway:
                return replaced(stepper.history(), status="stopped")
    return stepper.history()


def _require_complete(history: History) -> None:
    spared = "The earlier run is left as it was, and the new one is not kept."
    if history.status == "stopped":
        warn(f"Stopped after step {history.step}. {spared}")
        raise KeyboardInterrupt
    if history.status == "runaway":
        raise RunError(
            runaway_message(history).replace(f"Steps 0 to {history.step} are kept.", spared)
        )


def _outcome(history: History, run: str, until: int) -> History:
    if history.status == "stopped":
        warn(f"Stopped after step {history.step}. {_how_to_resume(run, until)}")
        raise KeyboardInterrupt
    return history


def _how_to_resume(run: str, until: int) -> str:
    steps = ["--steps", str(until)]
    words = ["emograph", "resume", *([*steps, "--", run] if run.startswith("-") else [run, *steps])]
    command = subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)
    return f"Continue with: {command}"
