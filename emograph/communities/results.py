"""What an analysis returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from emograph.arrays import Bools, Floats
from emograph.communities import wording
from emograph.communities.graphs import NODE_KINDS
from emograph.communities.options import Options

_TIME = "datetime64[us, UTC]"


def _whole(*names: str) -> dict[str, Any]:
    return dict.fromkeys(names, "int64")


EXPLANATIONS = [key + end for key in ("timing", "topic", "hubs") for end in ("", "_shuffled")]
# The columns of a community that describe its lineage, and their names in `Analysis.lineages`.
OF_LINEAGE = {"lineage_name": "name", "lineage_words": "words", "lineage_posts": "typical_posts"}
SLICES = {
    **_whole("slice", "first_step", "last_step"),
    **dict.fromkeys(["start", "end"], _TIME),
    **_whole("nodes", "isolated", "communities"),
    **dict.fromkeys(["modularity", "shuffled", "shuffled_sd"], "float64"),
    "significant": object,
    "timing": "float64",
    **dict.fromkeys(["clear_gap", "eigenvalues"], object),
    **dict.fromkeys(EXPLANATIONS[1:], "float64"),
    "simulated": "float64",
}
COMMUNITIES = {
    **_whole("slice", "id", "lineage"),
    **dict.fromkeys(["event", "fate"], object),
    **_whole("size", "users", "posts", "actions"),
    **dict.fromkeys(["charge", "valence", "arousal"], "float64"),
    **dict.fromkeys(["first", "last"], _TIME),
    **dict.fromkeys(["main_posts", "name", "words", "main_users"], object),
    **dict.fromkeys(["typical_posts", "typical_links", "typical_ids", *OF_LINEAGE], object),
    **_whole("simulated"),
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
            ``shuffled_sd``), and whether it is ``significant``. ``topic``, ``timing`` and ``hubs``
            say from 0 to 1 how far the threads' words, time and the few busiest users explain the
            partition, and ``topic_shuffled`` and so on say the same of the shuffles. ``simulated``
            is the share of its actions that lie in a forecast's future. The spectral method adds
            ``clear_gap`` and ``eigenvalues``.
        communities: A row per community, by ``slice`` and ``id``, largest first. Its ``name`` is
            made of the ``words`` that set it apart, or if there are none, of its ``main_users``
            and period. ``typical_posts`` are the titles of its typical threads, with their
            ``typical_links`` and ``typical_ids``, and ``main_posts`` the names of its busiest.
            It has a ``lineage``, an ``event`` (how it came about), a ``fate``, a ``size`` in
            ``users`` and ``posts``, and of its ``actions`` the ``charge``, mean ``valence`` and
            ``arousal``, ``first`` and ``last`` time, and the number that are ``simulated``.
        members: ``slice``, ``kind`` (``user`` or ``post``), ``id`` and ``community``.
        transitions: Community ``source`` of ``slice`` became ``target`` of the next, with so many
            ``shared`` members; ``overlap`` is their Jaccard index.
        spectra: By slice, for the spectral method. Eigenvectors are not stored in Neo4j.
        origin: For a forecast, the moment at which the real past ends.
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
    origin: pd.Timestamp | None = field(default=None, repr=False)

    @property
    def explanation(self) -> str:
        """In words, how far topic, time and a few very active users explain the partition."""
        return wording.explanation(self.slices[EXPLANATIONS].mean().to_dict())

    @property
    def lineages(self) -> pd.DataFrame:
        """A row per lineage: its slices, life span, peak size, how it began and ended, its
        ``name``, and the ``words`` and ``typical_posts`` of all its threads together.
        """
        return self.communities.groupby("lineage", as_index=False).agg(
            first_slice=("slice", "min"),
            last_slice=("slice", "max"),
            first=("first", "min"),
            last=("last", "max"),
            peak_size=("size", "max"),
            event=("event", "first"),
            fate=("fate", "last"),
            **{name: (column, "first") for column, name in OF_LINEAGE.items()},
        )
