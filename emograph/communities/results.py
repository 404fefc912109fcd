"""What an analysis returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from emograph.arrays import Bools, Floats
from emograph.communities.graphs import NODE_KINDS
from emograph.communities.options import Options

_TIME = "datetime64[us, UTC]"


def _whole(*names: str) -> dict[str, Any]:
    return dict.fromkeys(names, "int64")


SLICES = {
    **_whole("slice", "first_step", "last_step"),
    **dict.fromkeys(["start", "end"], _TIME),
    **_whole("nodes", "isolated", "communities"),
    **dict.fromkeys(["modularity", "shuffled", "shuffled_sd"], "float64"),
    "significant": object,
    "timing": "float64",
    **dict.fromkeys(["clear_gap", "eigenvalues"], object),
}
COMMUNITIES = {
    **_whole("slice", "id", "lineage"),
    **dict.fromkeys(["event", "fate"], object),
    **_whole("size", "users", "posts", "actions"),
    **dict.fromkeys(["charge", "valence", "arousal"], "float64"),
    **dict.fromkeys(["first", "last"], _TIME),
    "main_posts": object,
}
MEMBERS = {**_whole("slice"), "kind": NODE_KINDS, **_whole("id", "community")}
TRANSITIONS = {**_whole("slice", "source", "target", "shared"), "overlap": "float64"}


def typed(rows: Any, columns: Mapping[str, Any]) -> pd.DataFrame:
    """A frame with exactly these columns and types, even if it has no rows."""
    return pd.DataFrame(rows, columns=list(columns)).astype(columns).reset_index(drop=True)


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The lowest eigenpairs of the normalised Laplacian.

    Attributes:
        eigenvalues: Ascending, with one 0 for each connected part that was analysed.
        eigenvectors: Indexed by ``kind`` and ``id``; column j belongs to eigenvalue j.
        localised: Which vectors sit on a few weakly attached nodes. The method passes over them.
    """

    eigenvalues: Floats
    eigenvectors: pd.DataFrame = field(repr=False)
    localised: Bools = field(repr=False)


@dataclass(frozen=True, eq=False)
class Analysis:
    """The communities of a history, slice by slice. Without a window there is one slice.

    Attributes:
        name: Tells it from other analyses of the run.
        options: What was asked for.
        engine: The software that ran the method.
        step: The last step of the history when it was analysed.
        slices: A row per slice: its steps and times, the counts of ``nodes``, ``isolated`` nodes
            and ``communities``, the ``modularity``, that of the shuffles (``shuffled``,
            ``shuffled_sd``), whether it is ``significant``, the share of the partition that
            ``timing`` explains, and for the spectral method ``clear_gap`` and ``eigenvalues``.
        communities: A row per community, by ``slice`` and ``id``, largest first: ``lineage``,
            ``event`` (how it came about), ``fate``, ``size``, ``users``, ``posts``, and of its
            ``actions`` the ``charge``, mean ``valence`` and ``arousal``, ``first`` and ``last``
            time, and the names of the ``main_posts``.
        members: ``slice``, ``kind`` (``user`` or ``post``), ``id`` and ``community``.
        transitions: Community ``source`` of ``slice`` became ``target`` of the next, with so many
            ``shared`` members; ``overlap`` is their Jaccard index.
        spectra: By slice, for the spectral method. Eigenvectors are not stored in Neo4j.
    """

    name: str
    options: Options
    engine: str
    step: int
    slices: pd.DataFrame = field(repr=False)
    communities: pd.DataFrame = field(repr=False)
    members: pd.DataFrame = field(repr=False)
    transitions: pd.DataFrame = field(repr=False)
    spectra: Mapping[int, Spectrum] = field(default_factory=dict, repr=False)

    @property
    def lineages(self) -> pd.DataFrame:
        """A row per lineage: its slices and life span, peak size, and how it began and ended."""
        return self.communities.groupby("lineage", as_index=False).agg(
            first_slice=("slice", "min"),
            last_slice=("slice", "max"),
            first=("first", "min"),
            last=("last", "max"),
            peak_size=("size", "max"),
            event=("event", "first"),
            fate=("fate", "last"),
        )
