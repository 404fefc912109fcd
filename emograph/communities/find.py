"""An analysis from start to end: slice, divide, shuffle, name and match."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from emograph.communities import results
from emograph.communities.evidence import against_shuffles
from emograph.communities.explanations import measures
from emograph.communities.graphs import Graph, build_graph, too_large
from emograph.communities.lineages import find_transitions, with_lineages
from emograph.communities.methods import local_partitioner
from emograph.communities.names import Activity, Namer
from emograph.communities.options import Method, Options
from emograph.communities.partition import NO_COMMUNITY, Partition, Partitioner
from emograph.communities.profiles import mean_steps, profiles
from emograph.communities.results import Analysis, typed
from emograph.communities.slices import action_rows, time_slices
from emograph.errors import ConfigError
from emograph.history import History
from emograph.progress import notice, progress

MOST_MEMBERSHIPS = 2_000_000
MANY_PAIRS = 1_000_000


def find_communities(history: History, *, method: Method, **options: Any) -> Analysis:
    """`emograph.find_communities` for a history in memory, with no database and no notice.

    >>> log = History.from_events(["2020-01-01"] * 8, list("aabbccdd"), list("pqpqrsrs"))
    >>> found = find_communities(log, method="spectral")
    >>> found.members["community"].tolist(), found.slices["modularity"].tolist()
    ([0, 0, 1, 1], [0.5])
    """
    return analyse(history, Options.of(method=method, **options), local_partitioner(method))


def load_compiled_code() -> None:
    """Load the code for shuffles and Louvain, which takes a while. Call it during another wait."""
    from emograph.communities.louvain import louvain
    from emograph.communities.shuffles import shuffled

    graph = build_graph(History.from_events(["2020-01-01"], ["a"], ["p"]))
    louvain(shuffled(graph, np.random.default_rng(0)).adjacency(), None)


class _Divided(NamedTuple):
    """One slice. Where it has no community, it has only a row and perhaps a spectrum."""

    row: dict[str, Any]
    spectrum: results.Spectrum | None
    communities: pd.DataFrame | None = None
    members: pd.DataFrame | None = None
    activity: Activity | None = None


def analyse(history: History, options: Options, partitioner: Partitioner) -> Analysis:
    """`find_communities` with any partitioner, such as one that runs in a database."""
    spans = time_slices(history.step, options.window, options.stride, options.cumulative)
    threads = partitioner.threads_for(
        _require_room(history, spans, options, partitioner.most_pairs)
    )
    at_once = max(1, min(threads, len(spans)))
    per_slice = replace(partitioner, threads=threads // at_once)
    namer = Namer(history)
    divided: list[_Divided] = []
    with progress("Finding communities", len(spans)) as advance:

        def divide(index: int) -> _Divided:
            def report(share: float) -> None:
                if index == len(divided):  # the bar follows the earliest unfinished slice
                    advance(index + share)

            return _divide_slice(namer, index, spans[index], options, per_slice, report)

        with _mapping(at_once) as mapped:
            for each in mapped(divide, range(len(spans))):
                divided.append(each)
                advance(len(divided))
    members = [each.members for each in divided if each.members is not None]
    membership = typed(pd.concat(members) if members else [], results.MEMBERS)
    transitions = find_transitions(membership)
    return Analysis(
        options.label,
        options,
        partitioner.engine,
        history.step,
        typed([each.row for each in divided], results.SLICES),
        typed(_with_named_lineages(divided, transitions, namer), results.COMMUNITIES),
        membership,
        transitions,
        {index: each.spectrum for index, each in enumerate(divided) if each.spectrum},
        history.origin,
    )


def _with_named_lineages(divided: list[_Divided], transitions: pd.DataFrame, namer: Namer) -> Any:
    frames = [each.communities for each in divided if each.communities is not None]
    if not frames:
        return []
    communities = with_lineages(pd.concat(frames, ignore_index=True), transitions, len(divided) - 1)
    lineages = communities
    if len(frames) > 1:
        parts = [each.activity for each in divided if each.activity is not None]
        lineage = communities["lineage"].to_numpy()
        lineages = pd.DataFrame(namer.describe(Activity.joined(parts, lineage))).iloc[lineage]
    named = {column: lineages[name].to_numpy() for column, name in results.OF_LINEAGE.items()}
    return communities.assign(**named)


def _divide_slice(
    namer: Namer,
    index: int,
    span: tuple[int, int],
    options: Options,
    partitioner: Partitioner,
    report: Callable[[float], None],
) -> _Divided:
    history, rng = namer.history, np.random.default_rng([options.seed, index])
    graph = _graph(history, *span, options, options.min_degree)
    actions = action_rows(history, *span)
    measure = partial(measures, times=mean_steps(history, actions, graph), words=namer.words)
    found, shuffles = _divide_with_shuffles(graph, options, partitioner, measure, rng, report)
    row = {"slice": index, **_outline(history, *span, found)}
    placed = found.labels != NO_COMMUNITY
    if not placed.any():
        return _Divided(row, found.spectrum)
    row |= measure(graph, found.labels, rng=rng)
    by_chance = shuffles.pop("modularity").tolist()
    row |= {f"{key}_shuffled": mean for key, mean in shuffles.mean().items()}
    row |= against_shuffles(graph.modularity(found.labels), by_chance)
    if row["significant"] and partitioner.shuffles_elsewhere:
        again = partitioner.for_shuffles().partition(graph, found.groups, rng).labels
        row["significant"] = against_shuffles(graph.modularity(again), by_chance)["significant"]
    communities, activity = profiles(history, actions, graph, found.labels)
    return _Divided(
        row,
        found.spectrum,
        communities.join(pd.DataFrame(namer.describe(activity))).assign(slice=index),
        graph.nodes.assign(slice=index, community=found.labels)[placed],
        activity,
    )


def _divide_with_shuffles(
    graph: Graph,
    options: Options,
    partitioner: Partitioner,
    measure: Callable[..., dict[str, float]],
    rng: np.random.Generator,
    report: Callable[[float], None],
) -> tuple[Partition, pd.DataFrame]:
    """The graph's partition, and a row of measures for each of its shuffles."""

    def divide_shuffled(groups: int | None, rng: np.random.Generator) -> dict[str, float]:
        from emograph.communities.shuffles import shuffled  # Numba is slow to import

        rewired = shuffled(graph, rng)
        labels = partitioner.for_shuffles().partition(rewired, groups, rng).labels
        return {"modularity": rewired.modularity(labels), **measure(rewired, labels, rng=rng)}

    seeds, rows = rng.spawn(options.shuffles if graph.strength.any() else 0), []
    with _mapping(partitioner.threads) as mapped:
        if partitioner.shuffles_elsewhere:  # they are divided here while the server is at work
            divided = mapped(partial(divide_shuffled, options.groups), seeds)
            found = partitioner.partition(graph, options.groups, rng)
        else:
            found = partitioner.partition(graph, options.groups, rng)
            divided = mapped(partial(divide_shuffled, found.groups), seeds)
        for row in divided:
            rows.append(row)
            report((1 + len(rows)) / (1 + options.shuffles))
    return found, pd.DataFrame(rows, columns=["modularity", "timing", "topic", "hubs"], dtype=float)


@contextmanager
def _mapping(threads: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """`map` on some threads. After a failure or Ctrl-C, work that has not begun is dropped."""
    if threads == 1:
        yield map
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield pool.map
    finally:
        pool.shutdown(cancel_futures=True)


def _graph(history: History, first: int, last: int, options: Options, min_degree: int) -> Graph:
    return build_graph(
        history,
        first,
        last,
        on=options.on,
        commons=options.commons,
        min_degree=min_degree,
        min_strength=options.min_strength,
    )


def _require_room(
    history: History, spans: list[tuple[int, int]], options: Options, most_pairs: int | None
) -> int:
    """The most pairs in a slice. Refuses before any is divided, with a filter that suits all."""
    memberships, pairs, degree = 0, 0, 0
    for first, last in reversed(spans):  # cumulative slices reach the limits soonest from the end
        graph = _graph(history, first, last, options, options.min_degree)
        memberships += graph.size
        if len(spans) > 1 and memberships > MOST_MEMBERSHIPS:
            raise ConfigError(
                f"These {len(spans):,} slices would hold more than {MOST_MEMBERSHIPS:,} members "
                "in all. Choose a longer --stride or a higher --min-degree."
            )
        if most_pairs is None:
            continue
        pairs = max(pairs, graph.most_pairs())
        if graph.most_pairs() > most_pairs:
            whole = build_graph(history, first, last, on=options.on)
            degree = max(degree, whole.fitting_degree(most_pairs))
    if most_pairs is not None and pairs > most_pairs:
        raise ConfigError(
            f"{too_large(options.on, pairs, most_pairs, degree)} "
            "The spectral and likelihood methods need no filter."
        )
    if pairs > MANY_PAIRS:
        notice(
            f"The {options.on} graph has up to {pairs:,} linked pairs, so this may take minutes. "
            "A higher --min-degree or fewer --shuffles are quicker."
        )
    return pairs


def _outline(history: History, first: int, last: int, found: Partition) -> dict[str, Any]:
    actions = history.actions.iloc[action_rows(history, first, last)]
    return {
        "first_step": first,
        "last_step": last,
        "start": history.time_of(first),
        "end": history.time_of(last + 1),
        "nodes": len(found.labels),
        "isolated": np.count_nonzero(found.labels == NO_COMMUNITY),
        "communities": found.labels.max(initial=NO_COMMUNITY) + 1,
        "significant": None,
        "simulated": actions["simulated"].mean() if "simulated" in actions else 0.0,
        "clear_gap": found.clear_gap,
        "eigenvalues": found.spectrum.eigenvalues.tolist() if found.spectrum else [],
    }
