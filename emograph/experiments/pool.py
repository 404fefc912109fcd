"""Making the runs of an experiment wherever there are workers, and caching the finished ones."""

import hashlib
import json
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias, TypeVar

from emograph.errors import ConfigError
from emograph.experiments.cache import code_fingerprint, run_cache
from emograph.experiments.cluster import cluster_workers
from emograph.experiments.members import Member, Scenario, require_count
from emograph.experiments.workers import as_finished, local_workers, usable_cores
from emograph.history import History
from emograph.progress import notice, progress, warn

Summary: TypeAlias = dict[str, Any]
# A frozen dataclass, since its repr is part of the key under which a run is cached.
Summarizer: TypeAlias = Callable[[History], Summary]
_T = TypeVar("_T")
_Finished: TypeAlias = tuple[int, str]  # a member's position, and its summary as JSON


@dataclass(frozen=True)
class Pool:
    """Where runs are made. The summaries are the same whatever is chosen here.

    Attributes:
        workers: The number of local processes; by default one per core. With 1, runs are made in
            this process.
        scheduler: The address of a Dask scheduler, to use its workers instead.
        keep: Whether to cache finished runs, and to reuse those in the cache.
    """

    workers: int | None = None
    scheduler: str | None = None
    keep: bool = True

    def __post_init__(self) -> None:
        if self.workers is not None:
            require_count("workers", self.workers, 1)
            if self.scheduler is not None:
                raise ConfigError("A scheduler brings its own workers. Give only one of the two.")
        if self.scheduler is not None and not self.scheduler.strip():
            raise ConfigError("The scheduler's address is empty. Write it as tcp://HOST:PORT.")

    def run(self, tasks: Sequence[Callable[[], _T]], label: str = "Running") -> list[_T]:
        """Call each task, with a progress bar, and return the results in the tasks' order.

        Tasks and results must be picklable. Nothing is cached.

        >>> Pool(workers=1).run([partial(pow, 2, 3), partial(pow, 3, 2)])
        [8, 9]
        """
        results: dict[int, _T] = {}
        numbered = (partial(_numbered, position, task) for position, task in enumerate(tasks))
        with (
            progress(label, len(tasks)) as advance,
            closing(self._finish(numbered, len(tasks))) as batches,
        ):
            for batch in batches:
                results.update(batch)
                advance(len(results), f"{len(results):,} of {len(tasks):,}")
        return [results[position] for position in range(len(tasks))]

    def summarize(
        self, members: Sequence[Member], summarizer: Summarizer, label: str
    ) -> list[Summary]:
        """Each member's summary, in the members' order."""
        with ExitStack() as stack:
            keys = self._keys(members, summarizer)
            cache = stack.enter_context(run_cache()) if keys else None
            summaries: list[Any] = [None] * len(members)
            if cache:
                for position, key in keys.items():
                    summaries[position] = cache.get(key)
            missing = [position for position, found in enumerate(summaries) if found is None]
            done = len(members) - len(missing)
            if done:
                notice(f"Reusing {done:,} of {len(members):,} runs, which finished earlier.")

            tasks = (_task(position, members[position], summarizer) for position in missing)
            advance = stack.enter_context(progress(label, len(members)))
            for batch in stack.enter_context(closing(self._finish(tasks, len(missing)))):
                if cache:
                    cache.add((keys[number], text) for number, text in batch if number in keys)
                for position, text in batch:
                    summaries[position] = json.loads(text)
                done += len(batch)
                advance(done, f"{done:,} of {len(members):,} runs")
            return summaries

    def _keys(self, members: Sequence[Member], summarizer: Summarizer) -> dict[int, bytes]:
        """By position, the key of each member that may be cached."""
        if not self.keep:
            return {}
        shared = f"{code_fingerprint()} {summarizer!r} "
        keys = {
            position: hashlib.sha256((shared + member.identity).encode()).digest()
            for position, member in enumerate(members)
            if not member.scenario.has_own_code
        }
        if len(keys) < len(members):
            warn("Runs with an intervention of your own are not cached: its code may change.")
        return keys

    def _finish(self, tasks: Iterable[Callable[[], _T]], count: int) -> Generator[list[_T]]:
        if count == 0:
            return
        if self.scheduler is not None:
            place = cluster_workers(self.scheduler)
        elif (processes := min(count, self.workers or usable_cores())) > 1:
            place = local_workers(processes)
        else:
            yield from ([task()] for task in tasks)
            return
        with place as workers:
            yield from as_finished(workers, tasks)


def _numbered(position: int, task: Callable[[], _T]) -> tuple[int, _T]:
    return position, task()


def _task(position: int, member: Member, summarizer: Summarizer) -> Callable[[], _Finished]:
    if member.scenario.has_own_code:
        # Changing a config looks its interventions up by kind, and a worker knows only ours.
        member = Member(Scenario(member.scenario.name, member.config), member.seed, member.steps)
    return partial(_run, position, member, summarizer)


def _run(position: int, member: Member, summarizer: Summarizer) -> _Finished:
    return position, json.dumps(summarizer(member.simulate()))
