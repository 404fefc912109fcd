"""An analysis from start to end: slice, divide, shuffle, describe and match."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pandas as pd

from emograph.communities import results
from emograph.communities.evidence import against_shuffles, timing_share
from emograph.communities.graphs import Graph, build_graph, too_large
from emograph.communities.lineages import find_transitions, with_lineages
from emograph.communities.methods import local_partitioner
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


def analyse(history: History, options: Options, partitioner: Partitioner) -> Analysis:
    """`find_communities` with any partitioner, such as one that runs in a database."""
    spans = time_slices(history.step, options.window, options.stride, options.cumulative)
    _require_room(history, spans, options, partitioner.most_pairs)
    slices, communities, members, spectra = [], [], [], {}
    with progress("Finding communities", len(spans)) as advance:
        for index, (first, last) in enumerate(spans):
            rng = np.random.default_rng([options.seed, index])
            graph = _graph(history, first, last, options, options.min_degree)
            found = partitioner.partition(graph, options.groups, rng)
            row = {"slice": index, **_outline(history, first, last, found)}
            placed = found.labels != NO_COMMUNITY
            if placed.any():
                span = action_rows(history, first, last)
                communities.append(profiles(history, span, graph, found.labels).assign(slice=index))
                members.append(graph.nodes.assign(slice=index, community=found.labels)[placed])
                row["timing"] = timing_share(found.labels, mean_steps(history, span, graph), rng)
                by_chance = []
                for value in _shuffled_modularities(graph, found, partitioner, options, rng):
                    by_chance.append(value)
                    advance(index + (1 + len(by_chance)) / (1 + options.shuffles))
                row |= against_shuffles(graph.modularity(found.labels), by_chance)
            if found.spectrum:
                spectra[index] = found.spectrum
            slices.append(row)
            advance(index + 1)
    membership = typed(pd.concat(members) if members else [], results.MEMBERS)
    described = pd.concat(communities) if communities else typed([], results.COMMUNITIES)
    transitions = find_transitions(membership)
    return Analysis(
        options.label,
        options,
        partitioner.engine,
        history.step,
        typed(slices, results.SLICES),
        typed(with_lineages(described, transitions, len(spans) - 1), results.COMMUNITIES),
        membership,
        transitions,
        spectra,
    )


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
) -> None:
    """Refuse before any slice is divided, with a filter that suits them all."""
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


def _outline(history: History, first: int, last: int, found: Partition) -> dict[str, Any]:
    return {
        "first_step": first,
        "last_step": last,
        "start": history.time_of(first),
        "end": history.time_of(last + 1),
        "nodes": len(found.labels),
        "isolated": np.count_nonzero(found.labels == NO_COMMUNITY),
        "communities": found.labels.max(initial=NO_COMMUNITY) + 1,
        "significant": None,
        "clear_gap": found.clear_gap,
        "eigenvalues": found.spectrum.eigenvalues.tolist() if found.spectrum else [],
    }


def _shuffled_modularities(
    graph: Graph,
    found: Partition,
    partitioner: Partitioner,
    options: Options,
    rng: np.random.Generator,
) -> Iterator[float]:
    if not options.shuffles:
        return
    from emograph.communities.shuffles import shuffled  # Numba is slow to import

    def modularity(own: np.random.Generator) -> float:
        rewired = shuffled(graph, own)
        labels = partitioner.for_shuffles().partition(rewired, found.groups, own).labels
        return rewired.modularity(labels)

    generators, threads = rng.spawn(options.shuffles), partitioner.threads_for(graph)
    if threads == 1:
        yield from map(modularity, generators)
        return
    with ThreadPoolExecutor(threads) as pool:
        yield from pool.map(modularity, generators)
