"""Simulations that are kept: in Neo4j under a name, or in a run folder."""

import os
import shlex
import subprocess
import sys
import threading
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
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
from emograph.inputs import HistoryLike, as_history
from emograph.interventions.timing import check_not_over, outside_run
from emograph.model import Progress, Stepper, runaway_message
from emograph.progress import notice, progress, warn
from emograph.runs.interruption import deferring_interrupts
from emograph.runs.storage import is_folder, warn_if_shadowed

Engine: TypeAlias = Literal["neo4j", "memory"]
Changes: TypeAlias = Mapping[str, Any] | None
Watcher: TypeAlias = Callable[[Progress], bool | None] | None

_STRETCH = {"neo4j": 1, "memory": STEPS_PER_DAY}  # steps between two checks for a stop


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
    watch: Watcher = None,
) -> History:
    """Simulate the paper's model, and keep the run in Neo4j, in a folder, or in both.

    Ctrl-C keeps the whole steps so far, and `resume` continues from there.

    Args:
        config: A `Config`, a TOML file or the name of a preset. By default the paper preset.
        steps: The last step, or a duration such as ``"2w"``.
        seed: The same config and seed always give the same actions.
        name: The run's name in Neo4j.
        out: The run folder to write.
        engine: Where the steps are taken: by default ``memory`` if there is a folder, and else
            ``neo4j``. Both give the same actions.
        replace: Replace a run of that name or in that folder, once the new one is complete.
        server: The Neo4j to use; by default the local one.
        watch: Called with the run's `Progress` after each step in Neo4j, or each day in memory.
            If it returns true, the run is paused: it is kept, with the status ``stopped``.

    Returns:
        The run's history. If activity grows without bound, the run is cut off with a warning, and
        its status is ``runaway``.

    Example:
        ``emograph.run(steps="1d", seed=1, name="first")``
    """
    job = _Job(Stepper(Recipe(load_config(config), seed)), to_steps(steps), watch)
    if out is None and name is None:
        raise ConfigError("Say where to keep the run: --name for Neo4j, or --out for a folder.")
    return _keep(job, name, out, engine, replace, server)


def resume(
    run: str | FolderLike,
    *,
    steps: int | str,
    changes: Changes = None,
    server: Address | None = None,
    watch: Watcher = None,
) -> History:
    """Continue a run, with exactly the actions of one that never stopped.

    Args:
        run: A name in Neo4j, or a run folder.
        steps: The new last step or duration, counted from the start of the run.
        changes: Changes to the config, as for `Config.changed`. They hold from the next step on.
        server: The Neo4j to use; by default the local one.
        watch: As for `run`.

    Returns:
        The history of the whole run.

    Example:
        ``emograph.resume("first", steps="2d")``
    """
    until = to_steps(steps)
    if is_folder(run):
        read_folder(run)  # a wrong path is refused before a lock is made there
        with FolderWriter.claim(run, replace=True) as folder:
            job = _Job(_resumed(read_folder(run), until, changes), until, watch)
            return job.outcome(_into_folder(job, folder), str(folder.folder))
    name = str(run)
    with connect(server) as database, RunWriter.claim(database, name, replace=True) as writer:
        writer.take_over(find_run(database, name))
        stored = find_run(database, name)
        try:
            job = _Job(_resumed(read_history(database, stored), until, changes), until, watch)
        except Exception:
            writer.update(writer=None)
            raise
        if until > stored.step and analyses_of(database, stored):
            notice("The run's stored communities stay, but will not cover the new steps.")
        writer.update(status="running", **job.stepper.recipe.to_fields())
        return job.outcome(_step_in_neo4j(job, writer), name)


def branch(
    run: HistoryLike,
    new: str | FolderLike,
    *,
    at: int | str,
    steps: int | str,
    changes: Changes = None,
    engine: Engine | None = None,
    replace: bool = False,
    server: Address | None = None,
    watch: Watcher = None,
) -> History:
    """Copy a run up to some step, and continue the copy with a changed config.

    The original stays as it is, and both use the same random numbers.

    Args:
        run: The original: a name in Neo4j, a run folder or a history.
        new: The branch. It is a folder if `run` is one or if this is a path object, and else a
            name in Neo4j.
        at: The last step that the two share, or a duration.
        steps: The branch's last step or duration, counted from the start of the original.
        changes: Changes to the config, as for `Config.changed`.
        engine: As for `run`.
        replace: As for `run`.
        server: The Neo4j to use; by default the local one.
        watch: As for `run`.

    Returns:
        The history of the branch.

    Example:
        ``emograph.branch("first", "calmer", at="4h", steps="1d", changes={"attention": 0.3})``
    """
    fork, until = to_steps(at), to_steps(steps)
    if until < fork:
        raise ConfigError(
            f"The branch would end at step {until}, before it forks at step {fork}. "
            "--steps is its last step, counted from the start of the original."
        )
    job = _Job(_forked(as_history(run, server=server), fork, changes), until, watch)
    from_folder = isinstance(run, str | os.PathLike) and is_folder(run)
    if from_folder or isinstance(new, os.PathLike):
        if from_folder and is_folder(new) and _same_folder(run, new):
            raise RunError("A branch needs a folder of its own. Name another.")
        return _keep(job, None, new, engine, replace, server)
    if isinstance(run, str) and new == run:
        raise RunError("A branch needs a name of its own. Choose another.")
    return _keep(job, new, None, engine, replace, server)


@dataclass
class _Job:
    """The steps that one call is to take."""

    stepper: Stepper
    until: int
    watch: Watcher
    replacing: bool = False  # then an incomplete run is dropped, and the earlier one stays
    paused: bool = False

    def __post_init__(self) -> None:
        self.stepper.check_reach(self.until)
        interventions = self.stepper.recipe.config_at(self.until).interventions
        for message in outside_run(interventions, self.until):
            warn(message)

    def advance(self, engine: Engine, interrupted: threading.Event) -> History:
        stepper, first = self.stepper, self.stepper.step
        with progress("Simulating", self.until - first) as show:
            while self._unfinished:
                stepper.advance(min(stepper.step + _STRETCH[engine], self.until))
                now = stepper.progress()
                show(stepper.step - first, str(now))
                self.paused = bool(self.watch and self.watch(now))
                if (self.paused or interrupted.is_set()) and self._unfinished:
                    return self._checked(replaced(stepper.history(), status="stopped"))
        return self._checked(stepper.history())

    def outcome(self, history: History, run: str) -> History:
        """The history, once it is stored. Ctrl-C takes effect here."""
        if history.status == "runaway":
            warn(runaway_message(history))
        if history.status == "stopped" and not self.paused:
            warn(f"Stopped after step {history.step}. {_how_to_resume(run, self.until)}")
            raise KeyboardInterrupt
        return history

    @property
    def _unfinished(self) -> bool:
        return self.stepper.step < self.until and not self.stepper.runaway

    def _checked(self, history: History) -> History:
        if not self.replacing or history.status == "complete":
            return history
        spared = "The earlier run is left as it was, and the new one is not kept."
        if history.status == "runaway":
            kept = f"Steps 0 to {history.step} are kept."
            raise RunError(runaway_message(history).replace(kept, spared))
        message = f"Stopped after step {history.step}. {spared}"
        if self.paused:
            raise RunError(message)
        warn(message)
        raise KeyboardInterrupt


def _same_folder(one: Any, other: Any) -> bool:
    return len({os.path.realpath(os.path.expanduser(path)) for path in (one, other)}) == 1  # noqa: PTH111


def _forked(history: History, at: int, changes: Changes) -> Stepper:
    recipe = original = history.require_recipe()
    # Later changes of the original still happen, so that the two differ in `changes` alone.
    for step in [at, *(last for last, _ in original.earlier if last > at)]:
        recipe = recipe.forked(step, original.config_at(step + 1).changed(changes or {}))
    after, before = (each.config_at(at + 1).interventions for each in (recipe, original))
    check_not_over(after, before, at)
    with progress("Replaying"):
        return Stepper.replaying(history, recipe, at)


def _resumed(history: History, until: int, changes: Changes) -> Stepper:
    if until < history.step:
        raise RunError(
            f"The run already holds steps 0 to {history.step}. --steps is the last step, counted "
            "from its start: name a later one, or go back with `emograph branch`."
        )
    return _forked(history, history.step, changes)


def _keep(
    job: _Job,
    name: str | None,
    out: FolderLike | None,
    engine: Engine | None,
    replace: bool,
    server: Address | None,
) -> History:
    """Take a new run's steps, and store them under a name, in a folder, or both."""
    engine = engine or ("neo4j" if out is None else "memory")
    if engine not in _STRETCH:
        raise ConfigError(f"There is no engine {engine!r}. {suggestion(engine, _STRETCH)}")
    if name is None and engine != "memory":
        raise ConfigError("Only the memory engine writes a run folder alone. Leave out --engine.")
    if name is not None:
        check_name(name)
        warn_if_shadowed(name)
    with nullcontext() if out is None else FolderWriter.claim(out, replace=replace) as folder:
        job.replacing = folder is not None and folder.holds_run
        if name is None:
            assert folder is not None
            return job.outcome(_into_folder(job, folder), str(folder.folder))
        with connect(server) as database, RunWriter.claim(database, name, replace=replace) as to:
            job.replacing |= to.earlier is not None
            history = _into_neo4j(job, to, engine)
        if folder is not None:
            folder.write(history)
        return job.outcome(history, name)


def _into_folder(job: _Job, folder: FolderWriter) -> History:
    with deferring_interrupts() as interrupted:
        history = job.advance("memory", interrupted)
        folder.write(history)
    return history


def _into_neo4j(job: _Job, writer: RunWriter, engine: Engine) -> History:
    if engine == "memory":
        with deferring_interrupts() as interrupted:
            history = job.advance("memory", interrupted)
            load_history(writer, history)
            writer.publish(history.status)
        return history
    job.stepper.advance(0)  # nobody reads the network in step 0
    load_history(writer, job.stepper.history())
    if not job.replacing:
        writer.publish("running")
    return _step_in_neo4j(job, writer)


def _step_in_neo4j(job: _Job, writer: RunWriter) -> History:
    try:
        with deferring_interrupts() as interrupted:
            with CypherNetwork(writer) as network:
                job.stepper.switch_to(network)
                history = job.advance("neo4j", interrupted)
            writer.publish(history.status)
    except ConnectionLost as error:
        if job.replacing:
            raise
        hint = _how_to_resume(writer.name, job.until)
        raise DatabaseError(f"{error} The steps stored so far are kept. {hint}") from error
    return history


def _how_to_resume(run: str, until: int) -> str:
    steps = ["--steps", str(until)]
    words = ["emograph", "resume", *([*steps, "--", run] if run.startswith("-") else [run, *steps])]
    command = subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)
    return f"Continue with: {command}"
